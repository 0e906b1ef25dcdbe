"""Each statement's totals and status, stored so that a list need not run the ledger over every cost."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date

from django.db.models import Sum

from common.messages import Message
from compliance.models import Cost
from compliance.rules.costs import why_borne
from compliance.statements.ledger import Entry, Line, first_open, totals
from compliance.statements.models import Approval, BookedLine, LockedStatement, Summary
from compliance.statements.one_year import COST_COLUMNS
from compliance.statements.queries import Book, books
from compliance.statements.statement import Status
from core.audit.models import Action
from core.database import filter_in
from core.edits import Edit
from core.parties.models import Party
from core.scope import Viewer, unscoped
from core.ui.rows import Row
from stations.models import Change, Station

# The fields of a station that affect the lines of its costs.
_ON_A_LINE = {"code", "dso", "operator", "metering_owner"}
_MOST_NAMED = 2_000
# For more statements than this, reading all of a DSO's is faster than reading each.
_MOST_YEARS = 4


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Update the summaries that a write affects.

    This must run after the assessments' listener, which sets each cost's DSO and bearer.
    """
    edits = [edit for edit in edits if _bears_on_lines(edit)]
    stations = {getattr(edit.instance, "station_id", edit.instance.pk) for edit in edits}
    are_new_costs = all(isinstance(edit.instance, Cost) and edit.action == Action.CREATE for edit in edits)
    if are_new_costs and 0 < len(edits) <= _MOST_NAMED:
        _add([edit.instance.pk for edit in edits])
    elif len(stations) > _MOST_NAMED:
        rewrite(None)
    elif stations:
        first = Station.objects.filter(pk__in=stations).values_list("dso", flat=True)
        later = Change.objects.filter(station__in=stations).values_list("dso", flat=True)
        former = (getattr(edit.old.get("dso"), "pk", None) for edit in edits)
        dsos, years = {pk for pk in (*first, *later, *former) if pk is not None}, _years_of_lines(edits)
        for dso, code in Party.objects.filter(pk__in=dsos).values_list("pk", "code"):
            _rewrite_years(dso, code, years)


def _bears_on_lines(edit: Edit) -> bool:
    row = edit.instance
    return isinstance(row, Cost | Change) or (isinstance(row, Station) and not _ON_A_LINE.isdisjoint(edit.old))


def _years_of_lines(edits: list[Edit]) -> set[int]:
    """Return the years in which the costs that these edits can change are dated, were dated or were booked."""
    costs, days, since = set(), [], dict[int, date]()
    for edit in edits:
        if isinstance(row := edit.instance, Cost):
            costs.add(row.pk)
            days += [row.date, edit.old.get("date", row.date)]
        elif isinstance(row, Change):
            since[row.station_id] = min(row.since, edit.old.get("since", date.max), since.get(row.station_id, date.max))
        else:
            since[row.pk] = date.min
    for pk, station, day in Cost.objects.filter(station__in=since).values_list("pk", "station", "date"):
        if day >= since[station]:
            costs.add(pk)
            days.append(day)
    days += filter_in(BookedLine.objects.values_list("date", flat=True), "cost_id", costs)
    return {day.year for day in days}


def _rewrite_years(dso: int, code: str, years: set[int]) -> None:
    """Recalculate the open statements that lines dated in these years go to."""
    locked = set(LockedStatement.objects.filter(dso=dso).values_list("year", flat=True))
    approved = set(Approval.objects.filter(dso=dso).values_list("year", flat=True))
    open_years = {first_open(year, locked) for year in years}
    # The others hold no corrections and have no checksum to compare, so the database can add them up.
    by_line = {year for year in open_years if year in approved or year - 1 in locked}
    if len(by_line) > _MOST_YEARS:
        rewrite(code)
        return
    rows = [_summary(book, year) for year in by_line for book in books(code, year) if year in book.years]
    rows += filter(None, (_added_up(dso, year) for year in open_years - by_line))
    Summary.objects.filter(dso=dso, year__in=open_years).delete()
    Summary.objects.bulk_create(Summary(**row) for row in rows)


def _added_up(dso: int, year: int) -> Row | None:
    """Return the summary of a statement whose lines are just that year's costs, or None if there are none."""
    sums = Cost.objects.filter(dso=dso, date__year=year).values_list("paid_by", "borne_by").annotate(Sum("amount"))
    entries = [Entry(0, 0, date(year, 1, 1), "", "", amount, paid_by, borne_by) for paid_by, borne_by, amount in sums]
    status = Status.OPEN if all(entry.borne_by for entry in entries) else Status.INCOMPLETE
    added = totals(Line(entry, "", Message("")) for entry in entries)
    return {"dso_id": dso, "year": year, "status": status.value} | asdict(added) if entries else None


def _add(costs: list[int]) -> None:
    """Add new costs to the stored totals. Each is one more line on an open statement, so no other cost is read."""
    locked, added = defaultdict(set), defaultdict(list)
    for dso, year in LockedStatement.objects.values_list("dso", "year"):
        locked[dso].add(year)
    for dso, station, *facts in Cost.objects.filter(pk__in=costs).values_list(*COST_COLUMNS):
        entry = Entry(*facts)
        line = Line(entry, station, why_borne(entry.kind, entry.borne_by))
        added[dso, first_open(entry.date.year, locked[dso])].append(line)
    for (dso, year), lines in added.items():
        stored = Summary.objects.filter(dso=dso, year=year).first()
        summary = stored or Summary(dso_id=dso, year=year)
        for name, amount in asdict(totals(lines)).items():
            setattr(summary, name, amount + getattr(stored, name, 0))
        # Any approval was given without these lines, so it has lapsed.
        is_complete = summary.status != Status.INCOMPLETE and all(line.entry.borne_by for line in lines)
        summary.status = (Status.OPEN if is_complete else Status.INCOMPLETE).value
        summary.corrects = sorted({*summary.corrects, *filter(None, (line.corrects(year) for line in lines))})
        summary.save()


def rewrite(code: str | None) -> None:
    """Recalculate the summaries of the DSO with this code, or of all DSOs."""
    with unscoped():
        dso_books = books(code)
        Summary.objects.filter(dso__in=[book.dso.id for book in dso_books]).delete()
        Summary.objects.bulk_create(Summary(**row) for book in dso_books for row in summaries_of(book))


def summaries_of(book: Book) -> Iterator[Row]:
    return (_summary(book, year) for year in sorted(book.years))


def _summary(book: Book, year: int) -> Row:
    statement = book.statement(year)
    about = {"dso_id": book.dso.id, "year": year, "status": statement.status.value, "corrects": statement.corrects}
    return about | asdict(statement.totals)
