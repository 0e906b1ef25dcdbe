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
        from accounts import services
        from accounts.models import User
        from parties.writing import committed

        email = tidy(options.email).lower()
        if (user := User.objects.filter(email=email).first()) is None:
            raise Refused.because(say("No user has the address {email}.", email=email))
        password = services.generate_password()
        committed(services.set_password)(user, password)
    tell(f"The new password of {email}:")
    print(password)
    return 0
