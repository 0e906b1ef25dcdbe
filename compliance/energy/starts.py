"""The moments from which a line may have measured wrong, and what a correction from each would give."""

from copy import copy
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q

from common.gas_time import GAS, HOUR, month_of, months_between
from common.messages import Message, say
from common.rough_dates import earliest
from compliance.diagnosis import percent_apart
from compliance.energy.arithmetic import Hours, Sum
from compliance.energy.calculation import Calculation, calculate
from compliance.energy.columns import MOST_MONTHS, SHAPES
from compliance.energy.models import Correction
from compliance.models import Control, InstrumentPlacement, InstrumentTest, SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.models.signable import COUNTS
from compliance.rules import Outcome
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from compliance.rules.terms import BENCH_WORK
from core.ui.rows import Row
from metering.models import Flag
from metering.models.review import FlagKind
from stations.models import Placement

FLAGGED, LAST_GOOD, HALFWAY, CHOSEN = "flag", "last_good", "halfway", "chosen"


class Start(NamedTuple):
    kind: str
    moment: datetime
    label: Message
    flag: Flag | None = None


def starts_of(correction: Correction) -> list[Start]:
    """Return the known starts before a correction's end, the likeliest first."""
    line, end = correction.line_id, correction.end
    sources = correction.series_check, correction.control, correction.instrument_test
    found_on = min([GAS.day_of(end), *(earliest(each.date) for each in sources if each)])
    good = max(_when_right(correction, found_on), key=lambda start: start.moment, default=None)
    flags = Flag.objects.filter(Q(line=line) | Q(other_line=line), kind=FlagKind.SHARE, start__lt=GAS.end(found_on))
    flag = (flags.filter(start__gte=good.moment) if good else flags).order_by("start").last()
    starts = [Start(FLAGGED, flag.start, say("The day that the lines’ share changed"), flag)] if flag else []
    if good:
        halfway = good.moment + (end - good.moment) // HOUR // 2 * HOUR
        starts += [good, Start(HALFWAY, halfway, say("Halfway since then"))]
    return [start for start in starts if start.moment < end]


def _when_right(correction: Correction, found_on: date) -> list[Start]:
    """Return the latest time at which each kind of evidence found the line right, before the fault was found."""
    line = correction.line_id
    passed, begun = Q(COUNTS, verdict=Outcome.PASS, date__lt=found_on), Q(installed_on__lt=found_on)
    if test := correction.instrument_test:
        tests = InstrumentTest.objects.filter(passed, instrument=test.instrument_id)
        placements = InstrumentPlacement.objects.filter(begun, instrument=test.instrument_id)
        return [
            *(_after(x.date, say("After the passed test of {date}", date=x.date)) for x in tests.order_by("-date")[:1]),
            *(_placed(x.instrument.serial, x.installed_on) for x in placements.order_by("-installed_on")[:1]),
        ]
    of_line = Q(line_a=line) | Q(line_b=line) | Q(line_a=None, station=correction.line.station_id)
    checks = SeriesCheck.objects.filter(passed, of_line, ~UNCONFIRMED).order_by("-date")[:1]
    meters = Placement.objects.filter(begun, line=line).order_by("-installed_on")[:1]
    if correction.control:
        meters = Placement.objects.filter(begun, line=line, meter=correction.control.meter_id).order_by(
            "-installed_on"
        )[:1]
    elif correction.series_check and blames_the_conversion(correction.series_check):
        meters = Placement.objects.none()
    revised = Control.objects.filter(COUNTS, kind__in=list(BENCH_WORK), outcome=Outcome.PASS, date__lt=found_on)
    return [
        *(_after(x.date, say("After the passed check of {date}", date=x.date)) for x in checks),
        *(_placed(x.meter.serial, x.installed_on) for x in meters),
        *(
            _after(x.date, say("After the control of {date}", date=x.date))
            for x in revised.filter(meter__in=[each.meter_id for each in meters]).order_by("-date")[:1]
        ),
    ]


def blames_the_conversion(check: SeriesCheck) -> bool:
    return check.meter_deviation is not None and percent_apart(check.meter_deviation) <= SERIES_LIMIT_PERCENT


def _after(day: date, label: Message) -> Start:
    return Start(LAST_GOOD, GAS.end(earliest(day)), label)


def _placed(serial: str, day: date | None) -> Start:
    assert day
    return Start(LAST_GOOD, GAS.start(earliest(day)), say("When {serial} was placed", serial=serial))


def choices(correction: Correction, now: Calculation) -> list[Row]:
    """Return a row for each start, with the total of each shape under that shape's name."""
    last = now.terms.days[1]
    starts = [x for x in starts_of(correction) if len(months_between(GAS.day_of(x.moment), last)) <= MOST_MONTHS]
    if correction.start not in (start.moment for start in starts):
        starts.insert(0, Start(CHOSEN, correction.start, say("As entered")))
    longest = copy(correction)
    longest.start = min(start.moment for start in starts)
    whole = now if longest.start == correction.start else calculate(longest)
    rows = []
    for start in starts:
        hours = Hours(*(each[(start.moment - longest.start) // HOUR :] for each in whole.hours))
        terms = replace(now.terms, start=start.moment, goses=(), typed_months=_typed_from(start.moment, correction))
        sums = {shape: Sum(replace(terms, shape=shape), hours) for shape in SHAPES.labels}
        lacking = int((~(any_sum := sums[correction.shape]).has_data & ~any_sum.is_typed).sum())
        about = {"start": start.kind, "label": start.label, "from": start.moment, "hours_without_data": lacking}
        rows.append(about | {shape: each.total for shape, each in sums.items()})
    return rows


def _typed_from(start: datetime, correction: Correction) -> str:
    """Return the typed months that still hold from another start. Those are the ones that neither start cuts."""
    if start == correction.start:
        return correction.typed_months
    later = max(start, correction.start)
    cut = month_of(GAS.day_of(later - HOUR))
    lines = correction.typed_months.splitlines()
    return "\n".join(line for line in lines if tuple(map(int, line.split("; ")[:2])) > (cut.year, cut.month))
