"""A meter that begins to count too little: its flag, the failed series check, the swap and the bench's curve."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from accounts.models import User
from citygate.demo.history import BENCH
from citygate.demo.metering import load_infeed, station_days
from common.gas_time import days_between, month_of
from common.types import Values
from compliance import curves, services
from compliance.models import AnswerState, Control, SeriesCheck
from compliance.services.causes import accept_cause, save_cause
from core.scope import acting_as
from core.writing import commit
from formats.mia.infeed_writer import LineDay
from metering import review
from metering.models import Point
from stations.models import Placement, Station

LINE = "1"
# In days before today.
_DATA, _WORN, _CHECKED, _SWAPPED, _REPEATED, _ON_BENCH = map(timedelta, (150, 66, 42, 38, 36, 12))
_ERROR = Decimal("-0.013")
_THROUGH_SERIES = Decimal(12_000)
# In percent of Qmax, with the errors as found and as left.
_CURVE = (
    *((5, "-2.35", "-0.41"), (10, "-1.74", "0.14"), (25, "-1.39", "0.19")),
    *((40, "-1.31", "0.1"), (70, "-1.22", "0.01"), (100, "-1.19", "-0.07")),
)


def install(today: date, users: Mapping[str, User]) -> None:
    tso, dso = users["engineer@tso.example"].viewer(), users["engineer@polder.example"].viewer()
    station = _quiet_station(today)
    placement = Placement.objects.get(station=station, line__name=LINE, removed_on=None)
    worn = placement.meter
    days = days_between(today - _DATA, today - timedelta(2))
    rows = station_days(station, days, station.volumes.latest("year").volume, Random(station.code))
    with acting_as(tso):
        load_infeed(in_parallel(rows, today), month_of(today), f"infeed-gcv-{station.code}")
    review.catch_up()

    with acting_as(tso):
        failed = _check(station, today - _CHECKED, _ERROR, "After the flag")
        commit(services.issue, failed)
    with acting_as(dso):
        commit(services.answer, failed, AnswerState.ACKNOWLEDGED, "")
    with acting_as(tso):
        same = {name: getattr(worn, name) for name in ("make", "model", "technology", "size")}
        new = {"serial": f"{worn.serial[:2]}-S0102", "year_built": today.year - 1, "installed_on": today - _SWAPPED}
        services.replace_meter(placement, same | new)
        _check(station, today - _REPEATED, Decimal("0.0007"), "After the swap")
        bench = {"serial": worn.serial, "date": today - _ON_BENCH, "kind": "revision", "bench": BENCH}
        bench |= {"accredited": True, "accreditation": "DEMO-001"}
        control: Control = commit(services.record_control, None, bench | _curves(worn.size)).row
        commit(services.issue, control)
        found = {"kind": "meter", "description": "The main bearing was worn. The bench has replaced it."}
        causes = [
            commit(save_cause, None, found | record).row
            for record in ({"series_check": failed.pk}, {"control": control.pk})
        ]
    with acting_as(dso):
        commit(services.answer, control, AnswerState.ACKNOWLEDGED, "")
        for cause in causes:
            commit(accept_cause, cause, {})
    review.catch_up()


def _quiet_station(today: date) -> Station:
    """Return a sound station with two lines and no hourly data, last checked before its meter began to wear."""
    sound = Station.objects.filter(current_dso__code="POLDER", standing__status="ok", lines__name="2", changes=None)
    return (
        sound.exclude(lines__name="3")
        .exclude(pk__in=Point.objects.exclude(station=None).values("station"))
        .exclude(pk__in=SeriesCheck.objects.filter(date__gte=today - _WORN - timedelta(30)).values("station"))
        .exclude(pk__in=SeriesCheck.objects.filter(volume_a=None).values("station"))
        .latest("code")
    )


def in_parallel(rows: Iterable[LineDay], today: date) -> Iterator[LineDay]:
    """Let each day's two lines carry a steady share of the gas, of which the worn meter misses a part."""
    rng, each = Random(13), iter(rows)
    for one, other in zip(each, each, strict=True):
        is_worn = today - _WORN <= one.day < today - _SWAPPED
        for row, factor in ((one, 1 + _ERROR * is_worn), (other, Decimal("0.96"))):
            hours = [round((hour or 0) * factor * Decimal(rng.uniform(0.994, 1.006)), 2) for hour in one.volume]
            yield LineDay.measured(row.point, row.day, hours, [Decimal(gcv or 0) for gcv in row.gcv])


def _check(station: Station, day: date, error: Decimal, reference: str) -> SeriesCheck:
    values = {"station": station.code, "date": day, "reference": reference, "line_a": LINE, "line_b": "2"}
    volumes = {"volume_a": _THROUGH_SERIES * (1 + error), "volume_b": _THROUGH_SERIES}
    check: SeriesCheck = commit(services.record_series_check, None, values | volumes).row
    return check


def _curves(size: str) -> Values:
    qmax = curves.maximum_flow({"size": size})
    assert qmax
    return {
        stage: "\n".join(f"{qmax * share / 100}; {errors[index]}; 0.2" for share, *errors in _CURVE)
        for index, stage in enumerate(("as_found", "as_left"))
    }
