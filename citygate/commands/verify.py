from argparse import ArgumentParser, Namespace

from citygate.commands.startup import database

DIFFERS = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Exits with 1, naming what differs, if anything does."


def run(options: Namespace) -> int:
    with database(create=False):
        from compliance.records import content
        from compliance.standing import differences
        from exchange.originals import damaged
        from parties.audit.sealing import breaks_in_chain

        problems = [*breaks_in_chain(), *damaged(), *content.damaged(), *differences()]
    print("\n".join(problems) or "The audit chain, the stored files and the stored due dates are sound.")
    return DIFFERS if problems else 0
