"""Statements and their lines as rows under their public names, and how those are selected."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from common.faults import BadValue
from common.messages import Message, say
from common.text import tidy
from compliance.statements.ledger import Totals
from compliance.statements.models import Summary
from compliance.statements.queries import YEARS, Book
from compliance.statements.statement import Dso, Statement, Status
from core.parties.columns import DSO
from core.parties.models import Party
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter, whole_number

STATUSES: dict[str, Message] = {
    Status.INCOMPLETE: say("Incomplete"),
    Status.OPEN: say("Not yet approved"),
    Status.AWAITING_TSO: say("Waiting for the TSO"),
    Status.AWAITING_DSO: say("Waiting for the DSO"),
    Status.LOCKED: say("Locked"),
}


def _possible(year: int) -> int:
    if year not in YEARS:
        raise BadValue(say("{value} is not a year from {first} to {last}.", value=year, first=YEARS[0], last=YEARS[-1]))
    return year


BY_YEAR = Filter("year", say("Year"), parse=whole_number, convert=_possible)
OTHER_FILTERS = (BY_DSO, Filter("status", say("Status"), choices=STATUSES))
SEARCH = ("dso", "dso_name")
_SUMMARIES = RowSource(
    Summary,
    {"dso": "dso__code", "dso_name": "dso__name"} | same("year", "status", *Totals.__slots__),
    order=("-year", "dso__name", "id"),
)


def year_in(query: Mapping[str, Any]) -> int | None:
    """Return the year in a query string, or None if it is missing or invalid. The list's filter reports the error."""
    try:
        return _possible(whole_number(text)) if (text := tidy(query.get("year", ""))) else None
    except BadValue:
        return None


def statement_rows(year: int | None = None) -> list[Row]:
    """Return the rows of the list of statements, latest first.

    With a year, every DSO has a row. Without one, each statement that has a line or an approval has.
    """
    if year is None:
        return _SUMMARIES.rows()
    stored = {row["dso"]: row for row in _SUMMARIES.rows(year=year)}
    dsos = map(Dso._make, Party.objects.filter(role=DSO).order_by("name").values_list(*Dso._fields))
    return [stored.get(dso.code) or statement_row(Book(dso).statement(year)) for dso in dsos]


def statement_row(statement: Statement) -> Row:
    about = {"dso": statement.dso.code, "dso_name": statement.dso.name, "year": statement.year}
    return about | asdict(statement.totals) | {"status": statement.status.value}


def line_rows(statement: Statement, part: slice = slice(None)) -> list[Row]:
    return [
        line.entry._asdict()
        | {
            "station": line.station,
            "amount": line.amount,
            "reason": line.reason,
            "dso_owes_tso": line.dso_owes_tso,
            "corrects": line.corrects(statement.year),
            "reversal": line.reversal,
        }
        for line in statement.lines[part]
    ]
