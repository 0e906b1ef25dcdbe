"""Fills in a new correction from the record or the flag that it starts from."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from statistics import mean

from django.db.models import Q
from django.utils import timezone

from common.faults import Refused
from common.gas_time import GAS
from common.messages import Message, say
from common.rough_dates import earliest, latest
from common.types import Values
from compliance import diagnosis
from compliance.columns.instruments import CHROMATOGRAPH, PRESSURE_TRANSMITTER, TEMPERATURE_TRANSMITTER
from compliance.energy.calculation import curve_of
from compliance.energy.columns import RAMP, SOURCES, STEP
from compliance.energy.models import Correction
from compliance.energy.services.drafts import lines_of, source_named
from compliance.energy.starts import blames_the_conversion, starts_of
from compliance.instruments.budgets import BUDGET_ROWS
from compliance.instruments.queries import TEST_ROWS
from compliance.instruments.uncertainty import sensitivities
from compliance.instruments.verdict import judged_points, stages_of, was_found_off
from compliance.models import Control, InstrumentPlacement, InstrumentTest, SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.models.signable import COUNTS
from compliance.records.content import facts_of
from compliance.rules import Outcome
from compliance.rules.terms import BENCH_WORK
from compliance.services.gas import gas_on
from metering.models import Flag
from metering.models.review import FlagKind
from metering.review.share.history import episode_of
from stations.models import Line, Placement, Station

STARTS_FROM = (*(column.name for column in SOURCES), "flag")


@dataclass
class Suggestion:
    """The values to fill in, and where they come from."""

    values: Values
    notes: list[Message] = field(default_factory=list)
    is_mended: bool = False

    def give_error(self, error: Decimal, note: Message) -> None:
        self.values["error_percent"] = round(error, 2)
        self.notes.append(note)


def suggest(station: Station, line_name: str, given: dict[str, int]) -> Suggestion:
    """Suggest a correction of this line. `given` has ids by the names of `STARTS_FROM`."""
    now = timezone.now().replace(minute=0, second=0, microsecond=0)
    suggestion = Suggestion({"station": station.code, "line": line_name, "until": now, "shape": STEP})
    if "flag" in given:
        _from_flag(suggestion, station, given["flag"])
    records = {name: source_named(name, pk) for name, pk in given.items() if name != "flag"}
    lines = list(Line.objects.filter(station=station, **{"name": line_name} if line_name else {}))
    for name, record in records.items():
        if not (lines := [line for line in dict.fromkeys(lines_of(record)) if line in lines]):
            raise Refused.because(say("This record is not about line {line}.", line=line_name or station.code), name)
        suggestion.values[name] = record.pk
    if len(lines) == 1 or "control" in records:
        line = lines[0]
        suggestion.values["line"] = line.name
        for record in records.values():
            _from_record(suggestion, line, record)
        if "from" not in suggestion.values:
            _choose_start(suggestion, line)
    elif isinstance(test := records.get("instrument_test"), InstrumentTest):
        _from_test(suggestion, lines[0], test)
        _choose_start(suggestion, lines[0])
        suggestion.notes.append(say("A chromatograph serves several lines. Make a correction for each."))
    if records and not suggestion.is_mended:
        suggestion.notes.append(say("No repair is on record yet, so it runs until now."))
    return suggestion


def _from_flag(suggestion: Suggestion, station: Station, pk: int) -> None:
    flag = Flag.objects.filter(pk=pk, station=station, kind=FlagKind.SHARE).first()
    if not (flag and flag.line and flag.other_line and flag.size):
        raise Refused.because(say("This flag is not known, or it has gone."), "flag")
    errors = {flag.line.name: flag.size, flag.other_line.name: round(100 * (100 / (100 + flag.size) - 1), 2)}
    suggestion.values |= {"from": flag.start, "until": min(flag.end, suggestion.values["until"])}
    suggestion.values |= {"shape": _shape_of(flag), "error_percent": errors.get(suggestion.values["line"])}
    suggestion.notes += [
        say("The period is that in which the flag shows."),
        say("A flag cannot say which line changed. A series check or a bench can."),
        *(say("If it is line {line}, its error is about {error}%.", line=x, error=errors[x]) for x in errors),
    ]


def _shape_of(flag: Flag) -> str:
    return RAMP if (episode := episode_of(flag)) and episode.is_drift else STEP


def _from_record(suggestion: Suggestion, line: Line, record: SeriesCheck | Control | InstrumentTest) -> None:
    if isinstance(record, InstrumentTest):
        _from_test(suggestion, line, record)
    elif isinstance(record, Control):
        _from_control(suggestion, line, record)
    else:
        _from_check(suggestion, line, record)


def _from_check(suggestion: Suggestion, line: Line, check: SeriesCheck) -> None:
    own = int(line.pk == check.line_b_id)
    volumes, found = (check.volume_a, check.volume_b), diagnosis.diagnose(facts_of(check))
    later = SeriesCheck.objects.filter(COUNTS, ~UNCONFIRMED, Q(line_a=line) | Q(line_b=line), date__gte=check.date)
    passed = [each.date for each in later.filter(verdict=Outcome.PASS).exclude(date=check.date, pk__lt=check.pk)]
    if found and blames_the_conversion(check):
        suggestion.give_error(found.errors[own], say("The error is the line’s conversion error in the series check."))
        _end_at_first(suggestion, *passed, *_instruments_mended(line, earliest(check.date)))
        return
    _end_at_first(suggestion, *passed, *_meter_mended(line, (check.meter_a_id, check.meter_b_id)[own], check.date))
    if control := bench_curve_after(check, line):
        suggestion.values["control"] = control.pk
        _from_control(suggestion, line, control)
    elif (counted := volumes[own]) and (other := volumes[1 - own]):
        right = other / (1 + found.errors[1 - own] / 100) if found else other
        note = say("The error is that against the other line in the series check, which is taken to be right.")
        suggestion.give_error(100 * (counted / right - 1), note)


def bench_curve_after(check: SeriesCheck, line: Line) -> Control | None:
    """Return the first control of the line's meter since the check, if it has a curve as found.

    If the line's conversion was off too, the curve is only a part of its error, and there is none.
    """
    own, facts = int(line.pk == check.line_b_id), facts_of(check)
    if (found := diagnosis.diagnose(facts)) and abs(found.errors[own]) > facts["conversion_tolerance"]:
        return None
    meter = (check.meter_a_id, check.meter_b_id)[own]
    later = Control.objects.filter(COUNTS, meter=meter or 0, date__gte=earliest(check.date))
    control = later.filter(Q(kind__in=list(BENCH_WORK)) | ~Q(as_found="")).order_by("date").first()
    return control if control and curve_of(control.pk)[1] is not None else None


def _from_control(suggestion: Suggestion, line: Line, control: Control) -> None:
    placed = Placement.objects.filter(Q(installed_on=None) | Q(installed_on__lt=earliest(control.date)), line=line)
    last = placed.filter(meter=control.meter_id).order_by("pk").last()
    out_on = min(earliest(control.date), (last.removed_on if last else None) or date.max)
    _end_at_first(suggestion, *_meter_mended(line, control.meter_id, out_on))
    if (error := curve_of(control.pk)[1]) is not None:
        suggestion.values["error_percent"] = None
        note = say(
            "The error follows the curve as found on {date}, whose mean is {error}%.", date=control.date, error=error
        )
        suggestion.notes.append(note)


def _meter_mended(line: Line, meter: int | None, found_on: date) -> list[date | None]:
    day = earliest(found_on)
    removals = Placement.objects.filter(line=line, meter=meter or 0, removed_on__gte=day)
    repairs = Control.objects.filter(COUNTS, meter=meter or 0, kind__in=list(BENCH_WORK), outcome=Outcome.PASS)
    return [*(x.removed_on for x in removals), *(x.date for x in repairs.filter(date__gte=day))]


def _instruments_mended(line: Line, day: date) -> list[date | None]:
    """Return the days on which one of the line's instruments was taken out, or was found off and put right."""
    placed = InstrumentPlacement.objects.filter(Q(removed_on=None) | Q(removed_on__gte=day), line=line)
    tests = TEST_ROWS.rows(COUNTS, instrument__in=placed.values("instrument"), verdict=Outcome.PASS, date__gte=day)
    return [*(x.removed_on for x in placed), *(test["date"] for test in tests if was_found_off(test))]


def _from_test(suggestion: Suggestion, line: Line, test: InstrumentTest) -> None:
    day, row = earliest(test.date), TEST_ROWS.rows(pk=test.pk)[0]
    removals = InstrumentPlacement.objects.filter(instrument=test.instrument_id, station=line.station_id)
    passed = InstrumentTest.objects.filter(COUNTS, instrument=test.instrument_id, verdict=Outcome.PASS, date__gte=day)
    last = removals.filter(Q(installed_on=None) | Q(installed_on__lte=day)).order_by("pk").last()
    _end_at_first(suggestion, last.removed_on if last else None, *(each.date for each in passed))
    suggestion.values["energy_only"] = row["kind"] == CHROMATOGRAPH or None
    if not (points := judged_points(row, stages_of(row["kind"])[0].name)):
        return
    in_kelvin = row["kind"] == TEMPERATURE_TRANSMITTER
    error = mean(x["error"] if in_kelvin else 100 * (x["reading"] / x["reference"] - 1) for x in points)
    note = say("The error is the mean of the test’s points as found.")
    if row["kind"] in (PRESSURE_TRANSMITTER, TEMPERATURE_TRANSMITTER):
        (at,) = BUDGET_ROWS.rows(pk=line.pk)
        per_percent, per_kelvin = sensitivities(gas_on(line.station, day), at["pressure"], at["temperature"])
        # Gas that is taken for warmer than it is, is converted to too little.
        error *= per_percent if row["kind"] == PRESSURE_TRANSMITTER else -per_kelvin
        note = say(
            "The error is what the mean of the test’s points as found does to the conversion, at {pressure} bar and "
            "{temperature} °C.",
            pressure=at["pressure"],
            temperature=at["temperature"],
        )
    suggestion.give_error(error, note)


def _end_at_first(suggestion: Suggestion, *repairs: date | None) -> None:
    moments: list[datetime] = [GAS.start(latest(day)) for day in repairs if day]
    if (first := min(moments, default=None)) and first <= suggestion.values["until"]:
        suggestion.values["until"], suggestion.is_mended = first, True


def _choose_start(suggestion: Suggestion, line: Line) -> None:
    """Take a flag's day and shape. Without one, nobody knows when it began: take a ramp from when it was last right."""
    sources = {f"{column.name}_id": suggestion.values.get(column.name) for column in SOURCES}
    if starts := starts_of(Correction(line=line, end=suggestion.values["until"], **sources)):
        suggestion.values |= {"from": starts[0].moment, "shape": _shape_of(starts[0].flag) if starts[0].flag else RAMP}
        suggestion.notes.append(say("{label}: {value}", label=say("From"), value=starts[0].label))
