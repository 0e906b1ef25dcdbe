"""Drafting a correction. Either party may change it, which makes both approvals lapse."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from django.db.models import F, Q
from django.utils import timezone

from common.faults import Refused
from common.gas_time import GAS, HOUR, last_of_month, months_between
from common.messages import say
from common.types import Values
from compliance.energy.arithmetic import Terms, typed_energy
from compliance.energy.calculation import curve_of
from compliance.energy.columns import LARGEST_ERROR, MOST_MONTHS, TYPED, TYPED_MONTHS
from compliance.energy.models import Answer, Correction, Version
from compliance.models import Control, InstrumentPlacement, InstrumentTest, SeriesCheck
from compliance.models.signable import COUNTS
from core.parties.columns import TSO
from core.parties.sides import require_side, side_of
from core.writing import Batch
from formats.tables.months import iso_month
from stations.models import Line, Placement
from stations.services.lookups import line_named, picked, station_for

_FIELDS = {"from": "start", "until": "end", "error_percent": "error"}
SOURCE_MODELS: dict[str, type[SeriesCheck | Control | InstrumentTest]] = {
    "series_check": SeriesCheck,
    "control": Control,
    "instrument_test": InstrumentTest,
}


def save_correction(batch: Batch, correction: Correction | None, values: Values) -> Correction:
    fields: Values = {"station": (station := station_for(batch, correction, values))}
    fields |= {field: values[name] for name, field in _FIELDS.items() if name in values}
    fields |= picked(values, "shape", "typed_months", "remark")
    fields |= {name: bool(value) for name, value in picked(values, "energy_only", "withdrawn").items()}
    if "line" in values:
        fields["line"] = line_named(batch, station, values["line"])
    for name, pk in picked(values, *SOURCE_MODELS).items():
        if pk != getattr(correction, f"{name}_id", None):
            fields[name] = pk and source_named(name, pk)
    if correction is None:
        fields["author"] = side_of(batch.viewer)
    if not (differing := batch.differing(correction, fields)):
        assert correction
        return correction
    if correction:
        _ask_about_typed_months(batch, correction, fields)
    saved = batch.save(Correction, correction, fields)
    _check_period(saved)
    _check_error(saved)
    _check_sources(saved, differing)
    batch.check(partial(_check_against_versions, saved))
    if not saved.withdrawn:
        batch.check(partial(_require_no_overlap, saved))
        if differing & {"line", "start", "end"}:
            _ask_about_swaps(batch, saved)
    return saved


def source_named(name: str, pk: int) -> SeriesCheck | Control | InstrumentTest:
    if (record := SOURCE_MODELS[name].objects.filter(COUNTS, pk=pk).first()) is None:
        raise Refused.because(say("This record is not known, or it is voided."), name)
    return record


def _check_period(correction: Correction) -> None:
    for name, moment in (("from", correction.start), ("until", correction.end)):
        if moment > timezone.now():
            raise Refused.because(say("This lies in the future. Only hours that have passed can be corrected."), name)
        if moment.minute:
            raise Refused.because(say("Give a whole hour."), name)
    if correction.end <= correction.start:
        raise Refused.because(say("The period must end after it starts."), "until")
    months = months_between(*Terms(correction.start, correction.end, correction.shape, None).days)
    if len(months) > MOST_MONTHS:
        raise Refused.because(say("A correction covers at most {number} gas months.", number=MOST_MONTHS), "from")
    typed = typed_energy(correction.typed_months)
    if len(typed) < len(TYPED_MONTHS.rows(correction.typed_months)):
        raise Refused.because(say("A month is given twice."), TYPED.name)
    for month in sorted(typed.keys() - months):
        raise Refused.because(say("{month} lies outside the period.", month=iso_month(month)), TYPED.name)


def _check_error(correction: Correction) -> None:
    if correction.error == 0:
        raise Refused.because(say("An error of zero corrects nothing."), "error_percent")
    if correction.error is None and not (correction.withdrawn and correction.control_id):
        if not correction.control_id or curve_of(correction.control_id)[1] is None:
            message = say("Give the error, or a control with a curve as found within ±{limit}%.", limit=LARGEST_ERROR)
            raise Refused.because(message, "error_percent")


def _check_sources(correction: Correction, differing: set[str]) -> None:
    for name in SOURCE_MODELS:
        if differing & {name, "line"} and (record := getattr(correction, name)):
            if correction.line not in lines_of(record):
                raise Refused.because(say("This record is not about line {line}.", line=correction.line.name), name)


def lines_of(record: SeriesCheck | Control | InstrumentTest) -> list[Line]:
    """Return the viewer's lines that a record can be about, with the one where its subject last stood first."""
    if isinstance(record, SeriesCheck):
        return [line for line in (record.line_a, record.line_b) if line]
    begun = Q(installed_on=None) | Q(installed_on__lte=record.date)
    latest_first = F("installed_on").desc(nulls_last=True)
    if isinstance(record, Control):
        own = Placement.objects.filter(begun, meter=record.meter_id).order_by(latest_first)
        # Placed on the day of its control, a meter had measured somewhere else.
        return [each.line for each in sorted(own, key=lambda each: each.installed_on == record.date)]
    placed = InstrumentPlacement.objects.filter(begun, instrument=record.instrument_id).order_by(latest_first)
    return [line for each in placed for line in ([each.line] if each.line else _lines_served(each))]


def _lines_served(chromatograph: InstrumentPlacement) -> list[Line]:
    station, served = chromatograph.station, Q(station=chromatograph.station_id)
    if chromatograph.serves_gos and station.current_gos_id:
        served |= Q(station__current_gos=station.current_gos_id)
    return sorted(Line.objects.filter(served).order_by("name"), key=lambda line: line.station_id != station.pk)


def _check_against_versions(correction: Correction) -> None:
    approved = Correction._base_manager.filter(pk=correction.pk or 0, versions__isnull=False)
    if approved.exclude(line=correction.line).exists():
        raise Refused.because(say("An approved correction stays on its line. Withdraw it, and start another."), "line")
    if correction.withdrawn and not approved.exists():
        raise Refused.because(say("It has never been approved, so delete it instead."), "withdrawn")


def _require_no_overlap(correction: Correction) -> None:
    """Refuse an hour that another correction covers, as it is drafted or as it was last approved."""
    others = Correction._base_manager.filter(line=correction.line).exclude(pk=correction.pk or 0)
    periods: list[tuple[datetime, datetime]] = list(others.filter(withdrawn=False).values_list("start", "end"))
    versions = Version._base_manager.filter(correction__in=others).order_by("number")
    periods += {pk: (start, end) for pk, start, end in versions.values_list("correction", "start", "end")}.values()
    for start, end in sorted(periods):
        if max(start, correction.start) < min(end, correction.end):
            message = say(
                "Another correction of this line covers gas days {first} to {last}. No hour can be corrected twice.",
                first=GAS.day_of(start),
                last=GAS.day_of(end - HOUR),
            )
            raise Refused.because(message, "from" if start <= correction.start else "until")


def _ask_about_typed_months(batch: Batch, correction: Correction, fields: Values) -> None:
    """Ask if a month keeps its typed energy while the period takes other hours of it."""
    before = Terms(correction.start, correction.end, correction.shape, None)
    after = replace(before, **picked(fields, "start", "end"))
    typed = typed_energy(correction.typed_months).items()
    for month, _energy in sorted(typed & typed_energy(fields.get("typed_months", correction.typed_months)).items()):
        one, other = (
            (max(each.start, GAS.start(month)), min(each.end, GAS.end(last_of_month(month))))
            for each in (before, after)
        )
        if one != other:
            message = say(
                "The period now has other hours of {month}. Is its energy still right?", month=iso_month(month)
            )
            batch.question(message, TYPED.name)


def _ask_about_swaps(batch: Batch, correction: Correction) -> None:
    if correction.instrument_test_id or correction.energy_only:
        return
    first, last = GAS.day_of(correction.start), GAS.day_of(correction.end - HOUR)
    ended = Placement.objects.filter(line=correction.line, removed_on__gt=first, removed_on__lt=last).first()
    if ended and ended.removed_on:
        message = say(
            "Meter {serial} left this line on {date}, within the period.",
            serial=ended.meter.serial,
            date=ended.removed_on,
        )
        batch.question(message, "until")


def delete_correction(batch: Batch, correction: Correction) -> None:
    batch.require_writer()
    require_side(batch.viewer, correction.author)

    def require_unapproved() -> None:
        if correction.versions.exists():
            raise Refused.because(say("Both parties have approved it, so it stays on record. Withdraw it instead."))

    batch.check(require_unapproved)
    current = Q(side=TSO) | Q(party=correction.station.current_dso_id)
    for answer in Answer.objects.filter(current, correction=correction):
        batch.delete(answer)
    # The answers of a station's former DSO go without an audit entry, which would show their text.
    batch.before_write(Answer._base_manager.filter(~current, correction=correction).delete)
    batch.remove(correction)
