"""Starting Django for a command."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command, execute_from_command_line, get_commands
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from common.faults import Refused
from common.messages import say
from parties.scope import unscoped


def set_up() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "citygate.settings")
    try:
        django.setup()
    except (OSError, ImproperlyConfigured) as error:
        raise Refused.because(say("citygate cannot start with these settings: {cause}", cause=str(error))) from None


@contextmanager
def database(create: bool = True) -> Iterator[None]:
    """System work on a migrated, up-to-date database. Its audit entries are sealed at the end: no worker may run."""
    set_up()
    from compliance.standing import renew_lapsed
    from parties.audit.sealing import seal_waiting

    if not create and connection.vendor == "sqlite" and not os.path.exists(connection.settings_dict["NAME"]):  # noqa: PTH110
        message = say("There is no register in {folder}. Is CITYGATE_HOME right?", folder=str(settings.HOME))
        raise Refused.because(message)
    try:
        _migrate()
        renew_lapsed()
        with unscoped():
            yield
        seal_waiting()
    except OperationalError as error:
        raise Refused.because(say("The database cannot be used: {cause}", cause=str(error).strip())) from None


def _migrate() -> None:
    with FileLock(settings.HOME / "migrate.lock"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def run_django_command(name: str, arguments: list[str]) -> int:
    set_up()
    if name == "createsuperuser":
        raise Refused.because(say("Use `citygate adduser` with `--role admin`."))
    if name != "help" and name not in get_commands():
        raise Refused.because(say("“{name}” is not a command. `citygate --help` lists them.", name=name))
    with unscoped():
        execute_from_command_line(["citygate", name, *arguments])
    return 0
