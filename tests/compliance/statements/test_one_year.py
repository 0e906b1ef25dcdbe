from datetime import date
from decimal import Decimal
from importlib import import_module
from random import Random

from django.apps import apps

from compliance.models import Cost
from compliance.statements.models import BookedLine, LockedStatement, Summary
from compliance.statements.queries import books, shown_or_404
from compliance.statements.summaries import rewrite
from core.scope import unscoped
from stations.models import Station
from tests import world
from tests.compliance.statements.actions import add_costs, lock

YEARS = range(2019, 2027)
UPGRADE = import_module("compliance.statements.migrations.0003_summary_corrects")


def edit(rng, station, dsos):
    """From few values, so that a cost often returns to what it once was."""
    choices = {"date": [date(year, 12, 31) for year in YEARS[:4]], "amount": [Decimal(1), Decimal(2)], "dso_id": dsos}
    values = {name: rng.choice(options) for name, options in choices.items()}
    cost = Cost.objects.filter(reference=(reference := str(rng.randrange(8))))
    if rng.random() < 0.1:
        cost.delete()
    elif not cost.update(**dict([rng.choice(list(values.items()))])):
        terms = {"kind": "revision", "paid_by": "tso", "borne_by": "dso"}
        Cost.objects.create(station=station, reference=reference, **terms, **values)


def test_over_any_edits_and_lockings_a_year_read_alone_is_that_year_of_the_whole_book(fleet):
    rng, station, other = Random(1), world.find(Station, code="101"), world.find(Station, code="90201")
    with unscoped():
        for year_to_lock in (2020, 2019, 2022, 2021, 2024, 2023, 2025):
            for _step in range(3):
                for _edit in range(6):
                    edit(rng, station, [station.dso_id] * 3 + [other.dso_id])
                (whole,) = books("NOORD")
                corrects = {year: whole.statement(year).corrects for year in whole.years}
                rewrite("NOORD")
                for year in YEARS:
                    (alone,) = books("NOORD", year)
                    assert alone.statement(year) == whole.statement(year)
                    corrected_in = [later for later in sorted(corrects) if year in corrects[later]]
                    (shown, later), expected = shown_or_404("NOORD", year), whole.statement(year)
                    assert (list(shown.lines), shown.lines[1:3]) == (expected.lines, expected.lines[1:3])
                    assert (len(shown.lines), later) == (len(expected.lines), corrected_in)
                    for name in ("dso", "year", "locked", "signatures", "totals", "corrects", "longest_reference"):
                        assert getattr(shown, name) == getattr(expected, name), name
                # An upgrade finds the same corrections as the ledger.
                Summary.objects.update(corrects=[])
                UPGRADE.note_corrected_years(apps, None)
                assert dict(Summary.objects.filter(dso=station.dso_id).values_list("year", "corrects")) == corrects
            locked = LockedStatement.objects.create(dso_id=station.dso_id, year=year_to_lock)
            for entry, code, reason, reversal in whole.statement(year_to_lock).lines:
                BookedLine.objects.create(
                    statement=locked, station_code=code, reason=reason, reversal=reversal, **entry._asdict()
                )
        assert BookedLine.objects.filter(reversal=True).count() > 5


def test_a_year_is_read_without_the_costs_that_are_settled_in_another(fleet):
    add_costs("101,2025-03-01,revision,7500.10,tso,REV")
    lock(year=2025)
    with unscoped():
        (book,) = books("NOORD", 2026)
    assert ([line.entry.reference for line in book.costs], book.locked) == (["INV-1"], {2025: []})
