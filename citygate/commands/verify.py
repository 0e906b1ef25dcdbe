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
        from incidents.verification import damaged_attachments
        from parties.audit.sealing import breaks_in_chain
        from statements.verification import outdated_summaries, tampered_statements

        problems = [*breaks_in_chain(), *damaged(), *content.damaged(), *differences()]
        problems += [*tampered_statements(), *outdated_summaries(), *damaged_attachments()]
    print("\n".join(problems) or "The audit chain, files, signed reports, due dates and cost statements are sound.")
    return DIFFERS if problems else 0
