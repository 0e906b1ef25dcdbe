"""Reading statements from the costs and the locked lines. It takes as many queries for all DSOs as for one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from django.http import Http404

from accounts.queries import add_user_labels, user_lookups
from common.dates import EARLIEST, LATEST
from common.text import tidy
from compliance.models import Cost
from compliance.rules.costs import why_borne
from compliance.statements.ledger import Entry, Line, open_lines
from compliance.statements.locked import BookedLines, SummedUp
from compliance.statements.models import Approval, BookedLine, LockedStatement, Summary
from compliance.statements.one_year import BOOKED_COLUMNS, COST_COLUMNS, rows_for_year
from compliance.statements.statement import Dso, Signature, Statement, Status
from core.database import snapshot
from core.parties.columns import DSO
from core.parties.models import Party
from core.ui.rows import RowSource, same

YEARS = range(EARLIEST.year, LATEST.year + 1)

APPROVAL_ROWS = RowSource(
    Approval,
    same("dso_id", "year", "side", "at", "checksum") | user_lookups("by", "by"),
    finish=lambda rows: add_user_labels(rows, "by"),
)

_why_borne = cache(why_borne)


@dataclass
class Book:
    """All that one DSO's statements are made from."""

    dso: Dso
    costs: list[Line] = field(default_factory=list)
    locked: dict[int, list[Line]] = field(default_factory=dict)
    signatures: defaultdict[int, dict[str, Signature]] = field(default_factory=lambda: defaultdict(dict))

    @cached_property
    def lines(self) -> dict[int, list[Line]]:
        return open_lines(self.costs, self.locked) | self.locked

    @property
    def years(self) -> set[int]:
        """The years that have a line or an approval."""
        return {*self.lines, *self.signatures}

    def statement(self, year: int) -> Statement:
        lines = self.locked[year] if year in self.locked else self.lines.get(year, [])
        return Statement(self.dso, year, lines, year in self.locked, self.signatures.get(year, {}))


def books(code: str | None = None, year: int | None = None, *, corrections: bool = True) -> list[Book]:
    """Read the book of the DSO with this code, or of every DSO that the viewer sees, in one snapshot.

    With a `year`, a book is complete only for that year's statement. If that is known to hold no `corrections`,
    they are not looked for.
    """
    with snapshot():
        dsos = Party.objects.filter(role=DSO).order_by("name").values_list(*Dso._fields)
        by_dso = {dso.id: Book(dso) for dso in map(Dso._make, dsos) if code in (None, dso.code)}
        statements = LockedStatement.objects.filter(dso__in=by_dso).values_list("id", "dso", "year")
        locked = {pk: by_dso[dso].locked.setdefault(own, []) for pk, dso, own in statements}
        for costs, booked in _stored(by_dso, year, corrections):
            for dso, station, *facts in costs:
                entry = Entry(*facts)
                by_dso[dso].costs.append(Line(entry, station, _why_borne(entry.kind, entry.borne_by)))
            for statement, station, reason, reversal, *facts in booked:
                locked[statement].append(Line(Entry(*facts), station, reason, reversal))
        for row in APPROVAL_ROWS.rows(dso__in=by_dso):
            signature = Signature(row["by"], row["at"], row["checksum"])
            by_dso[row["dso_id"]].signatures[row["year"]][row["side"]] = signature
    return list(by_dso.values())


def _stored(by_dso: dict[int, Book], year: int | None, corrections: bool) -> list[tuple[Iterable[Any], Iterable[Any]]]:
    if year is not None:
        return [rows_for_year(dso, year, book.locked, corrections) for dso, book in by_dso.items()]
    booked = BookedLine.objects.filter(statement__dso__in=by_dso).order_by("id")
    return [(Cost.objects.filter(dso__in=by_dso).values_list(*COST_COLUMNS), booked.values_list(*BOOKED_COLUMNS))]


def statement_or_404(code: str, year: int) -> Statement:
    _require_possible(code, year)
    return _statement_in(books(code, year), year)


def shown_or_404(code: str, year: int) -> tuple[Statement, list[int]]:
    """Return a statement for its page, and the years of the statements that correct it.

    The summaries say where corrections are, which spares comparing every booked line with its cost. An approval does
    not rest on this: it calculates afresh.
    """
    _require_possible(code, year)
    with snapshot():
        summaries = {each.year: each for each in Summary.objects.filter(dso__code=code, year__gte=year)}
        if (own := summaries.get(year)) and own.status == Status.LOCKED:
            statement = _locked(own)
        else:
            statement = _statement_in(books(code, year, corrections=bool(own and own.corrects)), year)
    return statement, sorted(later for later, each in summaries.items() if year in each.corrects)


def _locked(summary: Summary) -> Statement:
    which = {"dso": summary.dso_id, "year": summary.year}
    pk, *dso = LockedStatement.objects.values_list("pk", *(f"dso__{name}" for name in Dso._fields)).get(**which)
    signatures = {row["side"]: Signature(row["by"], row["at"], row["checksum"]) for row in APPROVAL_ROWS.rows(**which)}
    return SummedUp(Dso._make(dso), summary.year, BookedLines(pk), True, signatures, summary)


def _require_possible(code: str, year: int) -> None:
    if year not in YEARS or code != tidy(code):
        raise Http404


def _statement_in(matches: list[Book], year: int) -> Statement:
    if not matches:
        raise Http404
    return matches[0].statement(year)
