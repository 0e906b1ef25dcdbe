import os
import signal
from argparse import ArgumentParser, Namespace
from tempfile import TemporaryDirectory

from django.conf import settings

from citygate import secret_settings
from citygate.commands import options as shared_options
from citygate.commands.output import tell
from citygate.commands.serve import listen, serve
from citygate.commands.startup import database
from common.dates import today

# The demo must never reach an installation's database, broker, mail server, bucket or folders.
_REAL_SETTINGS = (
    *secret_settings.NAMES,
    *(f"{name}_FILE" for name in secret_settings.NAMES),
    "CITYGATE_S3_URL",
    "CELERY_BROKER_URL",
    "PROMETHEUS_MULTIPROC_DIR",
    "CITYGATE_URL",
    "CITYGATE_FOLDERS",
)


def add_arguments(parser: ArgumentParser) -> None:
    shared_options.add_bind(parser)


def run(options: Namespace) -> int:
    for name in _REAL_SETTINGS:
        os.environ.pop(name, None)
    listener, address = listen(*options.bind)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with TemporaryDirectory(prefix="citygate-demo-") as folder:
        os.environ |= {"CITYGATE_HOME": folder, "DJANGO_SETTINGS_MODULE": "citygate.settings"}
        tell("Building a fictional fleet…")
        with database():
            from accounts.services.passwords import generate_password
            from citygate.demo import install

            password = settings.DEMO_PASSWORD = generate_password()
            users = install(today(), password)
            settings.DEMO_USERS = [user.pk for user in users]
        accounts = "\n".join(f"  {user.email:<36}{user.get_role_display()}, {user.party.name}" for user in users)
        greeting = (
            f"\n\nPick a role on the sign-in page, or sign in with the password {password} as one of:\n{accounts}\n\n"
            "All data is fictional. What you change or upload is gone when the demo stops."
        )
        serve(listener, address, greeting)
    return 0
