"""Each statement's totals and status, stored so that a list need not run the ledger over every cost."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict

from compliance.models import Cost
from compliance.rules.costs import why_borne
from compliance.statements.ledger import Entry, Line, first_open, totals
from compliance.statements.models import LockedStatement, Summary
from compliance.statements.one_year import COST_COLUMNS
from compliance.statements.queries import Book, books
from compliance.statements.statement import Status
from core.audit.models import Action
from core.edits import Edit
from core.parties.models import Party
from core.scope import Viewer, unscoped
from core.ui.rows import Row
from stations.models import Change, Station

# The fields of a station that affect the lines of its costs.
_ON_A_LINE = {"code", "dso", "operator", "metering_owner"}
_MOST_NAMED = 2_000


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Update the summaries that a write affects.

    This must run after the assessments' listener, which sets each cost's DSO and bearer.
    """
    stations, former = set(), set()
    new_costs, only_new_costs = [], True
    for edit in edits:
        row = edit.instance
        if isinstance(row, Cost | Change) or (isinstance(row, Station) and _ON_A_LINE & edit.old.keys()):
            stations.add(row.pk if isinstance(row, Station) else row.station_id)
            former.add(getattr(edit.old.get("dso"), "pk", None))
            if isinstance(row, Cost) and edit.action == Action.CREATE:
                new_costs.append(row.pk)
            else:
                only_new_costs = False
    if only_new_costs and 0 < len(new_costs) <= _MOST_NAMED:
        _add(new_costs)
    elif len(stations) > _MOST_NAMED:
        rewrite(None)
    elif stations:
        first = Station.objects.filter(pk__in=stations).values_list("dso", flat=True)
        later = Change.objects.filter(station__in=stations).values_list("dso", flat=True)
        dsos = {pk for pk in (*first, *later, *former) if pk is not None}
        for code in Party.objects.filter(pk__in=dsos).values_list("code", flat=True):
            rewrite(code)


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
        summary.save()


def rewrite(code: str | None) -> None:
    """Recalculate the summaries of the DSO with this code, or of all DSOs."""
    with unscoped():
        dso_books = books(code)
        Summary.objects.filter(dso__in=[book.dso.id for book in dso_books]).delete()
        Summary.objects.bulk_create(Summary(**row) for book in dso_books for row in summaries_of(book))


def summaries_of(book: Book) -> Iterator[Row]:
    for statement in map(book.statement, sorted(book.years)):
        yield {"dso_id": book.dso.id, "year": statement.year, "status": statement.status.value} | asdict(
            statement.totals
        )
