from argparse import ArgumentParser, Namespace

from citygate.commands.output import tell
from citygate.commands.startup import database
from common.faults import Refused
from common.messages import say
from common.text import tidy


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("email", metavar="EMAIL")


def run(options: Namespace) -> int:
    with database(create=False):
        from accounts.models import User
        from accounts.people.services.users import reset_on_server
        from core.writing import commit

        email = tidy(options.email).lower()
        if (user := User.objects.filter(email=email).first()) is None:
            raise Refused.because(say("No user has the address {email}.", email=email))
        if not user.is_active:
            raise Refused.because(say("The TSO has blocked this account. Only its admin can change or remove it."))
        password = commit(reset_on_server, user).row
    tell("Open sign-ins, API tokens, the calendar link and links to incidents have ended.")
    tell(f"{email} is unlocked, has no authenticator app, and can sign in with this password within 72 hours:")
    print(password)
    return 0
