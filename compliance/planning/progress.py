"""Whether a plan's work is done. That follows from the records, so voiding a record revives the plan."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import lru_cache

from django.db.models import Case, Exists, F, Max, OuterRef, Q, QuerySet, Value, When

from common.dates import today
from compliance.instruments.queries import is_due_on
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Control, InstrumentState, Obligation, SeriesCheck
from compliance.models.signable import COUNTS
from compliance.planning.models import Progress
from compliance.rules import ObligationKind, Outcome
from compliance.rules.obligations import warn_from
from compliance.rules.terms import BENCH_WORK
from stations.models import Placement
from stations.models.meters import standing_on

_RECORDED_LATE = timedelta(60)

HAS_OBLIGATION = Q(obligation__due__isnull=False) & (Q(for_meter=None) | Q(obligation__meter=F("for_meter")))


def still_to_do() -> Q:
    """Return the condition for plans whose obligation still exists and whose work is not on record."""
    return Q(progress=Progress.TO_DO)


# The queries below bypass the scope, so that both parties see the same plans. They tell only whether a record exists.


@lru_cache(maxsize=1)
def to_do_by_the_records(day: date) -> Q:
    """Return the condition that `still_to_do` is derived from. `day` is today: its many subqueries are built once."""
    is_no_later = Q(obligation__due__lte=F("made_for"))
    station, meter, since = OuterRef("station"), OuterRef("for_meter"), OuterRef("counts_from")
    placed = Placement._base_manager.filter(station=station, installed_on__range=(since, day))
    # The test that decides an instrument's state is the latest that counts.
    untested = Q(for_instrument__state__test=None) | Q(for_instrument__state__test__date__lt=F("counts_from"))
    to_test = Q(is_due_on(day, "for_instrument__state__"), untested, for_instrument__state__station=F("station"))
    return to_test | HAS_OBLIGATION & (
        Q(~_meter_controlled(meter, since), kind=ObligationKind.METER_CONTROL)
        | Q(~_station_checked(station, since), kind=ObligationKind.SERIES_CHECK)
        # A swap does the work too, if it brings a fresher meter.
        | Q(~_station_controlled(station, since), is_no_later | ~Exists(placed), kind=ObligationKind.STATION_CONTROL)
        # A remedy ends the obligation. One that is due later after a remedy is for a new failure.
        | Q(is_no_later | ~_remedied(meter, since), kind=ObligationKind.CORRECTIVE)
    )


def work_on_record() -> Q:
    """Return the condition for plans whose work, or a swap instead of it, is on record. They may be still to do."""
    station, meter, since = OuterRef("station"), OuterRef("for_meter"), OuterRef("counts_from")
    swapped = Exists(Placement._base_manager.filter(station=station, installed_on__range=(since, today())))
    return (
        Q(_meter_controlled(meter, since) | swapped, kind=ObligationKind.METER_CONTROL)
        | Q(_station_checked(station, since), kind=ObligationKind.SERIES_CHECK)
        | Q(_station_controlled(station, since) | swapped, kind=ObligationKind.STATION_CONTROL)
        | Q(_remedied(meter, since) | swapped, kind=ObligationKind.CORRECTIVE)
        | Q(for_instrument__state__test__date__gte=F("counts_from"))
    )


def first_days_that_count(kind: str, stations: Collection[int] | None) -> dict[tuple[int, int | None], date]:
    """Return the first day on which work counts towards a new plan, by station and meter or instrument.

    Work is often recorded late, so recent work counts too, unless it is on record already. None means all stations.
    """
    day, here = today(), Q() if stations is None else Q(station__in=stations)
    if kind == INSTRUMENT_TEST:
        tested = InstrumentState.objects.filter(here).values_list("station", "instrument", "test__date")
        return {(at, pk): max(day - _RECORDED_LATE, (last or date.min) + timedelta(1)) for at, pk, last in tested}
    due = Obligation.objects.filter(here, kind=kind)
    if kind == ObligationKind.CORRECTIVE:
        return {(at, meter): _last_failure(meter) or day for at, meter in due.values_list("station", "meter")}
    is_done, subject = {
        ObligationKind.METER_CONTROL: (_meter_controlled, OuterRef("meter")),
        ObligationKind.STATION_CONTROL: (_station_controlled, OuterRef("station")),
        ObligationKind.SERIES_CHECK: (_station_checked, OuterRef("station")),
    }[ObligationKind(kind)]
    days = warn_from(ObligationKind(kind), day), day
    open_since = (When(~is_done(subject, since), then=Value(since)) for since in days)
    first = Case(*open_since, default=Value(day + timedelta(1)))
    return {(at, meter): since for at, meter, since in due.values_list("station", "meter", first)}


Day = date | OuterRef


def _inner(value: Day) -> Day:
    """Return the same value for use one subquery deeper."""
    return OuterRef(value) if isinstance(value, OuterRef) else value


def _counted_controls(since: Day) -> QuerySet[Control]:
    return Control._base_manager.filter(COUNTS, not_counted__isnull=True, date__gte=since)


def _counted_checks(since: Day) -> QuerySet[SeriesCheck]:
    """Return the series checks that count as work done: failed ones too, but no unconfirmed pass of a DSO."""
    return SeriesCheck._base_manager.filter(COUNTS, date__gte=since).exclude(declared=True, verdict=Outcome.PASS)


def _meter_controlled(meter: int | OuterRef | None, since: Day) -> Q:
    return Q(Exists(_counted_controls(since).filter(meter=meter)))


def _station_controlled(station: OuterRef, since: Day) -> Q:
    placements = Placement._base_manager.filter(Q(installed_on=None) | Q(installed_on__lte=today()), station=station)
    controls = _counted_controls(_inner(since)).filter(meter=OuterRef("meter"))
    in_time = Q(Exists(controls), removed_on=None) | Exists(controls.filter(date__lte=OuterRef("removed_on")))
    return Q(Exists(placements.filter(in_time)))


def _station_checked(station: OuterRef, since: Day) -> Q:
    """Match a station if each line with a meter has been checked since that day.

    A line that got its first meter after that day needs no check.
    """
    line, standing = OuterRef("line"), Placement._base_manager.filter(standing_on(today()), station=station)
    earlier = Placement._base_manager.filter(Q(installed_on=None) | Q(installed_on__lt=_inner(since)), line=line)
    of_line = _counted_checks(_inner(since)).filter(
        Q(line_a=None) | Q(line_a=line) | Q(line_b=line), station=OuterRef("station")
    )
    unchecked = standing.filter(Exists(earlier), ~Exists(of_line))
    return Q(Exists(_counted_checks(since).filter(station=station)), ~Exists(unchecked))


def _remedied(meter: OuterRef, since: Day) -> Q:
    at_bench = _counted_controls(since).filter(meter=meter, kind__in=list(BENCH_WORK))
    proven = _counted_checks(since).filter(Q(meter_a=meter) | Q(meter_b=meter), verdict=Outcome.PASS)
    return Q(Exists(at_bench)) | Q(Exists(proven))


def _last_failure(meter: int | None) -> date | None:
    controls = Control._base_manager.filter(COUNTS, meter=meter, outcome=Outcome.FAIL)
    checks = SeriesCheck._base_manager.filter(COUNTS, Q(meter_a=meter) | Q(meter_b=meter), verdict=Outcome.FAIL)
    return max(filter(None, (rows.aggregate(last=Max("date"))["last"] for rows in (controls, checks))), default=None)
