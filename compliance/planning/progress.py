"""Whether a plan's work is done. This is read from the records each time, so voiding a record revives the plan."""

from datetime import date, timedelta
from functools import lru_cache

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet

from common.dates import today
from compliance.instruments.queries import is_due_on
from compliance.models import Control, InstrumentState, Obligation, SeriesCheck
from compliance.models.signable import COUNTS
from compliance.rules import ObligationKind, Outcome
from compliance.rules.obligations import warn_from
from compliance.rules.terms import BENCH_WORK
from stations.models import Placement
from stations.models.meters import standing_on

_RECORDED_LATE = timedelta(60)

# These queries bypass the scope, so that both parties see the same plans. They tell only whether a record exists.


def still_to_do() -> Q:
    """Return the condition for plans whose obligation still exists and whose work is not on record."""
    return _still_to_do(today())


@lru_cache(maxsize=1)
def _still_to_do(day: date) -> Q:
    """Build the condition once a day, because its many subqueries are the same for every viewer."""
    stands = Q(obligation__due__isnull=False) & (Q(for_meter=None) | Q(obligation__meter=F("for_meter")))
    is_no_later = Q(obligation__due__lte=F("made_for"))
    station, meter, since = OuterRef("station"), OuterRef("for_meter"), OuterRef("counts_from")
    placed = Placement._base_manager.filter(station=station, installed_on__range=(since, day))
    # The test that decides an instrument's state is the latest that counts.
    untested = Q(for_instrument__state__test=None) | Q(for_instrument__state__test__date__lt=F("counts_from"))
    to_test = Q(is_due_on(day, "for_instrument__state__"), untested, for_instrument__state__station=F("station"))
    return to_test | stands & (
        Q(~_meter_controlled(meter, since), kind=ObligationKind.METER_CONTROL)
        | Q(~_station_checked(station, since), kind=ObligationKind.SERIES_CHECK)
        # A swap does the work too, if it brings a fresher meter.
        | Q(~_station_controlled(station, since), is_no_later | ~Exists(placed), kind=ObligationKind.STATION_CONTROL)
        # A remedy ends the obligation. One that is due later after a remedy is for a new failure.
        | Q(is_no_later | ~_remedied(meter, since), kind=ObligationKind.CORRECTIVE)
    )


def first_day_that_counts(obligation: Obligation | InstrumentState) -> date:
    """Return the first day on which work counts towards a new plan.

    Work is often recorded late, so recent work counts too, unless it is on record already.
    """
    if isinstance(obligation, InstrumentState):
        last = obligation.instrument.tests.filter(COUNTS).aggregate(last=Max("date"))["last"]
        return max(today() - _RECORDED_LATE, last + timedelta(1) if last else date.min)
    kind, day = ObligationKind(obligation.kind), today()
    if kind == ObligationKind.CORRECTIVE:
        return _last_failure(obligation.meter_id) or day
    own = Obligation.objects.filter(station=obligation.station_id, kind=kind)
    for since in (warn_from(kind, day), day):
        done = {
            ObligationKind.METER_CONTROL: _meter_controlled(obligation.meter_id, since),
            ObligationKind.STATION_CONTROL: _station_controlled(OuterRef("station"), since),
            ObligationKind.SERIES_CHECK: _station_checked(OuterRef("station"), since),
        }
        if not own.filter(done[kind]).exists():
            return since
    return day + timedelta(1)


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
