"""The due list and the calendar take short cuts. Here they are compared with the stored rows, read one by one."""

from collections import Counter
from datetime import timedelta
from random import Random

from compliance.models import InstrumentPlacement, InstrumentState, Obligation
from compliance.overdue import count_overdue
from compliance.planning.agenda import Agenda
from core.scope import acting_as, unscoped
from core.ui import listing
from operations.models import Inspection
from stations.models import Station
from tests import world
from tests.compliance.records.actions import post
from tests.operations.actions import SURVEY

STATIONS = ("101", "102", "90201")
TODAY = world.TODAY
# Few enough that rows tie.
DAYS = [TODAY + timedelta(days) for days in (-40, -1, 0, 1, 20, 45)]


def shuffle_rows(rng):
    for station in Station.objects.filter(code__in=STATIONS):
        Station.objects.filter(pk=station.pk).update(closed_on=rng.choice([None, None, *DAYS[1:4]]))
    for each in InstrumentPlacement.objects.all():
        InstrumentState.objects.filter(pk=each.instrument_id).update(
            placement=rng.choice([each, each, each, None]), due=rng.choice([*DAYS, None]), failed=rng.random() < 0.2
        )
    for each in Inspection.objects.all():
        Inspection.objects.filter(pk=each.pk).update(due=rng.choice(DAYS), stopped_on=rng.choice([None, *DAYS[2:4]]))
    for each in Obligation.objects.all():
        due = rng.choice(DAYS)
        Obligation.objects.filter(pk=each.pk).update(due=due, status="overdue" if due < TODAY else "ok")


def due_work(party):
    """Return each row's due date, station, id and kind, and whether it is overdue, in the list's order."""

    def goes_on(until):
        return until is None or until > TODAY

    work = [(each, each.kind, False) for each in Obligation.objects.all()]
    for each in InstrumentState.objects.all():
        if each.placement_id and each.due and goes_on(each.station.closed_on):
            work.append((each, "instrument_test", each.failed))
    for each in Inspection.objects.all():
        if goes_on(each.stopped_on) and goes_on(each.station.closed_on):
            work.append((each, "inspection", False))
    return sorted(
        (each.due, each.station.code, each.pk, kind, failed or each.due < TODAY)
        for each, kind, failed in work
        if party in ("TSO", each.station.current_dso.code)
    )


def test_the_due_list_and_the_calendar_have_just_the_work_that_is_due(fleet, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_SIZE", 5)
    tso = world.api("TSO", "admin")
    monkeypatch.setattr(world, "api", lambda *_who: tso)  # each new client would take a token
    for station in STATIONS:
        post("TSO", "inspections", SURVEY | {"station": station})
        for kind in ("pressure_transmitter", "temperature_transmitter", "converter"):
            named = {"instrument": f"{kind}-{station}"}
            post("TSO", "instruments", named | {"kind": kind})
            post(
                "TSO", "instrument-placements", named | {"station": station, "line": "1", "installed_on": "2026-01-01"}
            )
    rng, clients, kinds = Random(20), {party: world.portal(party) for party in ("TSO", "NOORD", "ZUID")}, set()

    for party, client in [*clients.items()] * 4:
        with unscoped():
            shuffle_rows(rng)
            expected = due_work(party)
        kinds |= {row[3] for row in expected}
        pages = [client.get("/due/", {"page": n + 1}).context["page"] for n in range(-(-len(expected) // 5))]
        assert {page.paginator.count for page in pages} == {len(expected)}
        listed = [
            (x["due"], x["station"], x["id"], x["kind"], x["status"] == "overdue") for page in pages for x in page
        ]
        assert listed == expected
        with acting_as(world.user(party).viewer()):
            assert count_overdue() == sum(row[4] for row in expected)
            for query in ({}, {"kind": "instrument_test"}):
                months = Agenda(query).per_month("due", 2027)
                assert {(month, kind): n for month, own in months.items() for kind, n in own.items()} == Counter(
                    (due.month, kind)
                    for due, _station, _id, kind, _late in expected
                    if due.year == 2027 and query.get("kind", kind) == kind
                )
    assert kinds >= {"instrument_test", "inspection", "series_check"}
