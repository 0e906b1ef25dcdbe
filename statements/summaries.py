"""Each statement's totals and status, stored so that a list need not run the ledger over every cost."""

from collections.abc import Iterator
from dataclasses import asdict

from compliance.models import Cost
from parties.edits import Edit
from parties.models import Party
from parties.scope import Viewer, unscoped
from statements.models import Summary
from statements.queries import Book, books
from stations.models import Change, Station
from ui.rows import Row

# What a cost's line takes from its station.
_ON_A_LINE = {"code", "dso", "operator", "metering_owner"}
_MOST_NAMED = 2_000


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """It runs after the listener of `compliance`, which settles each cost's DSO and bearer."""
    stations, former = set(), set()
    for edit in edits:
        row = edit.instance
        if isinstance(row, Cost | Change) or (isinstance(row, Station) and _ON_A_LINE & edit.old.keys()):
            stations.add(row.pk if isinstance(row, Station) else row.station_id)
            former.add(getattr(edit.old.get("dso"), "pk", None))
    if len(stations) > _MOST_NAMED:
        rewrite(None)
    elif stations:
        first = Station.objects.filter(pk__in=stations).values_list("dso", flat=True)
        later = Change.objects.filter(station__in=stations).values_list("dso", flat=True)
        dsos = {pk for pk in (*first, *later, *former) if pk is not None}
        for code in Party.objects.filter(pk__in=dsos).values_list("code", flat=True):
            rewrite(code)


def rewrite(code: str | None) -> None:
    """For the DSO with this code, or for all."""
    with unscoped():
        found = books(code)
        Summary.objects.filter(dso__in=[book.dso.id for book in found]).delete()
        Summary.objects.bulk_create(Summary(**row) for book in found for row in summaries_of(book))


def summaries_of(book: Book) -> Iterator[Row]:
    for statement in map(book.statement, sorted(book.years)):
        yield {"dso_id": book.dso.id, "year": statement.year, "status": statement.status.value} | asdict(
            statement.totals
        )
