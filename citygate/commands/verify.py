from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from citygate.commands.startup import database
from common.faults import Refused
from common.messages import say

DIFFERS = 1


def add_arguments(parser: ArgumentParser) -> None:
    about = "a head that an earlier run printed, which the audit trail must still hold; may be repeated"
    parser.add_argument("--head", action="append", default=[], metavar="SEQUENCE:SEAL", help=about)
    parser.add_argument("--mend", action="store_true", help="first calculate every stored summary again")
    parser.epilog = "Exits with 1, naming what differs, if anything does."


def run(options: Namespace) -> int:
    return check(options.head, options.mend)


def check(heads: Sequence[str] = (), mend: bool = False) -> int:
    with database(create=False):
        from citygate.mending import rewrite_summaries
        from compliance.agreements.files import damaged_files
        from compliance.assessments import differences
        from compliance.energy import verification as energy
        from compliance.instruments import states
        from compliance.planning import states as plans
        from compliance.records.verification import damaged_records
        from compliance.runs import outcomes
        from compliance.statements.verification import outdated_summaries, tampered_statements
        from core.audit import tallies
        from core.audit.heads import HEAD, current_head, lost_heads
        from core.audit.sealing import breaks_in_chain, seal_waiting
        from core.exchange.originals import damaged
        from incidents.verification import damaged_attachments
        from market.allocation.snapshots import irreproducible
        from market.queries import damaged_messages
        from market.reconciliation import sums
        from market.reconciliation.services.rsinfo import differing_rsinfo
        from metering import review, summaries
        from stations.files.services import damaged_station_files
        from stations.services import memberships

        if not all(map(HEAD.fullmatch, heads)):
            raise Refused.because(say("A head is a number, a colon and 64 characters, as `citygate verify` prints it."))
        if mend:
            rewrite_summaries()
        seal_waiting()
        head = current_head()
        problems = [*breaks_in_chain(), *lost_heads(heads), *tallies.differences()]
        problems += [*damaged(), *damaged_records(), *differences(), *review.differences()]
        problems += [*tampered_statements(), *outdated_summaries(), *damaged_attachments(), *damaged_files()]
        problems += [*memberships.differences(), *states.differences(), *damaged_station_files()]
        problems += [*energy.differences(), *outcomes.differences(), *summaries.differences()]
        problems += plans.differences()
        problems += damaged_messages()
        problems += [*differing_rsinfo(), *sums.differences()]
        problems += irreproducible()
    print("\n".join(problems) or "The audit chain, files, signed reports, due dates and cost statements are sound.")
    if head and not problems:
        print(f"The head of the audit chain, to note down elsewhere: {head}")
    return DIFFERS if problems else 0
