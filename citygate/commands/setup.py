from argparse import ArgumentParser, Namespace

from django.conf import settings

from citygate.commands import options as shared_options
from citygate.commands.output import tell
from citygate.commands.startup import database
from common.faults import Refused
from common.messages import say
from common.text import tidy
from core.parties.columns import DEFAULT_TSO_CODE, TSO
from core.scope import SYSTEM, Role


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--tso", required=True, metavar="NAME", help="the company's name")
    shared_options.add_person(parser)


def run(options: Namespace) -> int:
    with database():
        from accounts.models import User
        from accounts.services.passwords import PASSWORD_HOURS, reset_credentials
        from accounts.services.users import add_user
        from core.parties.queries import party_named
        from core.parties.services import save_party
        from core.writing import Batch

        if User.objects.filter(role=Role.ADMIN, is_active=True).exists():
            raise Refused.because(say("This installation has an admin. Use `adduser` or `changepassword`."))
        if not 0 < len(name := tidy(options.tso)) <= 100:
            raise Refused.because(say("A name has 1 to 100 characters."), "tso")
        batch, stored = Batch(SYSTEM), party_named(DEFAULT_TSO_CODE)
        tso = save_party(batch, stored, {"name": name} | ({} if stored else {"code": DEFAULT_TSO_CODE, "role": TSO}))
        person = {each: getattr(options, each) for each in ("email", "name", "mobile")}
        user = add_user(batch, party=tso, role=Role.ADMIN, password=None, **person)
        password = reset_credentials(batch, user)
        batch.commit()
    tell(f"Run `citygate serve`, and sign in as {user.email} with this password within {PASSWORD_HOURS} hours.")
    if not settings.SMS_URL:
        tell(f"SMS_URL is not set, so the sign-in code will be the newest file in {settings.OUTBOX_FOLDER}.")
    print(password)
    return 0
