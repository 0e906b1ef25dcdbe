from argparse import ArgumentParser, Namespace

from citygate.commands import options as shared_options
from citygate.commands.output import tell
from citygate.commands.startup import database
from common.faults import Refused
from common.messages import say
from core.parties.columns import DEFAULT_TSO_CODE
from core.scope import SYSTEM, Role


def add_arguments(parser: ArgumentParser) -> None:
    shared_options.add_person(parser)
    parser.add_argument("--party", required=True, metavar="CODE", help="a party's code; TSO always names the TSO")
    parser.add_argument("--role", required=True, choices=Role.values)
    parser.add_argument("--token", action="store_true", help="print an API token instead of a password")


def run(options: Namespace) -> int:
    with database():
        from accounts.services.passwords import reset_credentials
        from accounts.services.tokens import create_token
        from accounts.services.users import add_user
        from core.parties.models import Party
        from core.parties.queries import party_named
        from core.parties.services import create_default_tso
        from core.writing import Batch

        batch, party = Batch(SYSTEM), party_named(options.party)
        if party is None and options.party.upper() == DEFAULT_TSO_CODE:
            party = create_default_tso(batch)
        if party is None:
            codes = ", ".join(Party.objects.order_by("code").values_list("code", flat=True)) or DEFAULT_TSO_CODE
            message = say("“{value}” is not one of: {options}.", value=options.party, options=codes)
            raise Refused.because(message, "party")
        details = {name: getattr(options, name) for name in ("email", "name", "mobile", "role")}
        user = add_user(batch, party=party, password=None, **details)
        secret = create_token(batch, user, "adduser") if options.token else reset_credentials(batch, user)
        batch.commit()
    if not options.token:
        tell(f"{user.email} can sign in with this password within 72 hours, and must then change it:")
    print(secret)
    return 0
