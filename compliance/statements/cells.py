"""How a statement is shown: the same on the page, in the workbook and in the PDF."""

from decimal import Decimal

from common.messages import Message, Translator, say, verbatim
from compliance.columns import COSTS
from compliance.statements.rows import STATUSES, line_rows
from compliance.statements.statement import Statement, Status
from core.parties.columns import DSO, SIDE, TSO
from core.ui.cells import ListColumn, badge
from core.ui.i18n import display_value
from core.ui.rows import Row

_SHORT_REFERENCE = 20
_LOOKS = {
    Status.INCOMPLETE: "incomplete",
    Status.OPEN: "unapproved",
    Status.AWAITING_TSO: "warning",
    Status.AWAITING_DSO: "warning",
    Status.LOCKED: "ok",
}
BEARERS = {**SIDE.labels, "unallocated": say("Unallocated")}


def _euros(name: str, label: Message) -> ListColumn:
    return ListColumn(name, say("{label} ({unit})", label=label, unit="EUR"), style="number")


def _status(row: Row, words: Translator) -> str:
    return badge(_LOOKS[row["status"]], words(STATUSES[row["status"]]))


STATUS = ListColumn("status", say("Status"), STATUSES, html=_status)
TOTALS = (
    _euros("borne_by_tso", say("Borne by the TSO")),
    _euros("borne_by_dso", say("Borne by the DSO")),
    _euros("unallocated", say("Unallocated")),
)
OWED = (_euros("owed_by_dso", say("DSO owes TSO")), _euros("owed_by_tso", say("TSO owes DSO")))


def with_debtor(row: Row) -> Row:
    """Add the debt under the party that owes it, which is easier to read than a signed amount."""
    owed: Decimal = row["dso_owes_tso"]
    return row | {"owed_by_dso": owed if owed > 0 else None, "owed_by_tso": -owed if owed < 0 else None}


def display_rows(statement: Statement, part: slice = slice(None)) -> list[Row]:
    return [with_debtor(row) | {"borne_by": row["borne_by"] or "unallocated"} for row in line_rows(statement, part)]


def line_columns(statement: Statement) -> list[ListColumn]:
    may_wrap = statement.longest_reference > _SHORT_REFERENCE
    return [
        ListColumn.of(COSTS["date"]),
        *([ListColumn("corrects", say("Corrects"))] if statement.corrects else []),
        ListColumn("station", say("Station"), style="code"),
        ListColumn.of(COSTS["kind"]),
        ListColumn.of(COSTS["reference"], style="prose" if may_wrap else "code"),
        *(ListColumn.of(COSTS[name]) for name in ("amount", "paid_by")),
        ListColumn("borne_by", say("Borne by"), BEARERS),
        ListColumn("reason", say("Why"), style="prose", sort=""),
        *OWED,
    ]


def title(statement: Statement) -> Message:
    return say("Cost statement {year}: {dso}", year=statement.year, dso=statement.dso.name)


def balance(statement: Statement) -> Message:
    owed, dso = statement.totals.dso_owes_tso, statement.dso.name
    if owed > 0:
        return say("{dso} owes the TSO {amount} euro.", dso=dso, amount=owed)
    if owed < 0:
        return say("The TSO owes {dso} {amount} euro.", dso=dso, amount=-owed)
    return say("Neither party owes the other anything.")


def approvals(statement: Statement, words: Translator) -> list[tuple[str, str]]:
    labels = {TSO: say("Approval by the TSO"), DSO: say("Approval by the DSO")}
    return [(words(label), words(_approval(statement, side, words))) for side, label in labels.items()]


def _approval(statement: Statement, side: str, words: Translator) -> Message:
    if (signature := statement.signatures.get(side)) is None:
        return say("Not yet approved")
    given = f"{signature.by}, {display_value(signature.at, words)}"
    if statement.locked or statement.approved_by(side):
        return verbatim(given)
    return say("Lapsed, as the lines have changed. It was given by {given}.", given=given)
