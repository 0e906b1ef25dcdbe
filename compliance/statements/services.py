"""Approving a statement, which locks it once both parties have."""

from django.utils import timezone

from common.dates import today
from common.faults import Fault, Refused, Stale
from common.messages import say
from compliance.statements import emails, summaries
from compliance.statements.models import Approval, BookedLine, LockedStatement
from compliance.statements.queries import statement_or_404
from compliance.statements.statement import Statement
from core.models import REGISTER_LOCK
from core.parties.columns import DSO, TSO
from core.parties.models import Party
from core.parties.sides import side_of
from core.writing import Batch


def would_lock(statement: Statement, side: str) -> bool:
    return statement.approved_by(DSO if side == TSO else TSO)


def check_approval(statement: Statement, side: str, checksum: str) -> None:
    """Refuse if this side cannot approve the lines that have this checksum."""
    if statement.locked:
        raise Refused.because(say("Both parties have approved this statement, and it is locked."))
    if checksum != statement.checksum:
        message = say("The lines have changed since they were shown. Nothing was approved: check them again.")
        raise Stale([Fault(message)])
    if obstacles := statement.obstacles(today()):
        raise Refused(map(Fault, obstacles))
    if statement.approved_by(side):
        raise Refused.because(say("Your party has approved these lines already."))


def approve(batch: Batch, code: str, year: int, checksum: str) -> None:
    """Approve a statement for the viewer's party, and lock it if the other party has approved it too.

    This takes the register's lock before it reads: between comparing the lines and storing them, no cost may change
    and no other approval may come in.
    """
    batch.require_writer()
    side = side_of(batch.viewer)
    batch.lock(REGISTER_LOCK)
    statement = statement_or_404(code, year)
    check_approval(statement, side, checksum)
    which = {"dso": Party.objects.get(pk=statement.dso.id), "year": year}
    what = {"side": side, "checksum": checksum, "dso_owes_tso": statement.totals.dso_owes_tso}
    who = {"by_id": batch.viewer.user_id, "at": timezone.now()}
    batch.save(Approval, Approval.objects.filter(**which, side=side).first(), which | what | who)
    locks = would_lock(statement, side)
    batch.after_write(lambda: emails.statement_approved(statement, side, locks))
    if locks:
        locked = batch.save(LockedStatement, None, which | {"checksum": checksum})
        batch.after_write(lambda: _store_lines(statement, locked))
    batch.after_write(lambda: summaries.rewrite(code))


def _store_lines(statement: Statement, locked: LockedStatement) -> None:
    rows = (
        BookedLine(statement=locked, station_code=station, reason=reason, reversal=reversal, **entry._asdict())
        for entry, station, reason, reversal in statement.lines
    )
    BookedLine.objects.bulk_create(rows, batch_size=1_000)
