from collections import Counter
from datetime import date
from functools import partial
from typing import Any

from common.dates import require_past
from common.faults import BadValue, Forbidden, Refused
from common.messages import say
from common.rough_dates import earliest
from compliance import diagnosis, emails, measuring
from compliance.columns import MEASUREMENT, READINGS, check_readings
from compliance.columns.series_results import has_passed, meters_of_deviation
from compliance.models import Measurement, SeriesCheck
from compliance.register.facts import placement_from
from compliance.rules import Outcome
from compliance.rules.consistency import serial_on_line
from compliance.services.causes import lapse_acceptances
from compliance.services.gas import gas_on
from compliance.services.rights import TSO_ONLY, change_part_of, recorded_now, require_not_voided, require_reason
from core.audit.models import Action
from core.parties.sides import require_side
from core.writing import Batch
from stations.models import Line, Station
from stations.queries import PLACEMENT_ROWS
from stations.services.lookups import line_named, meter_named, picked, station_for

_RESULT = {"date", *READINGS, "serial_a", "serial_b", "verdict", "deviation"}
_FIGURES = {"date", "meter_a", "meter_b", "volume_a", "volume_b", "deviation", "meter_deviation"}
_NOTED = {column.name: column.kind.empty for column in MEASUREMENT}


def save_series_check(batch: Batch, check: SeriesCheck | None, values: dict[str, Any]) -> SeriesCheck:
    """Stage a series check. Forms and the API call `record_series_check` instead, which also signs a correction.

    A DSO can only declare past checks, in a file. The TSO confirms one by setting `declared` to false.
    """
    station = station_for(batch, check, values)
    fields: dict[str, Any] = {"station": station} | picked(values, "date", "reference", "remark")
    if batch.viewer.is_tso:
        if values.get("declared") is not None:
            fields["declared"] = values["declared"]
    elif batch.file and (check is None or check.declared):
        fields["declared"] = True
    else:
        raise Forbidden.because(TSO_ONLY)
    if check:
        require_not_voided(check)

    measurement = Measurement.objects.filter(series_check=check).first() if check else None
    noted = {name: values[name] for name in _NOTED.keys() & values.keys()}
    for name in ("started_at", "ended_at"):
        require_past(noted.get(name), name)
    if check is None or noted or _RESULT & values.keys():
        given = _as_stored(check, values) | values if check else values
        if noted or measurement:
            given = {name: getattr(measurement, name, empty) for name, empty in _NOTED.items()} | given
            if diagnosis.lacks_gas(given) and batch.differing(measurement, noted):
                noted |= diagnosis.gas_columns(gas_on(station, earliest(given["date"])))
            given |= noted | measuring.volumes(given)
            given |= diagnosis.meter_deviation(given)
            if batch.differing(measurement, noted) and (question := diagnosis.looks_like_gauge(given)):
                batch.question(question, "pressure_a")
        fields |= _result(batch, station, given)

    noted_anew = batch.differing(measurement, noted)
    if check and (noted_anew or batch.differing(check, fields)):
        # Confirming a declared check is all that the TSO does to it.
        if noted_anew or batch.differing(check, fields) != {"declared"}:
            require_side(batch.viewer, check.author)
        require_reason(batch, check, values)
        batch.rely_on(check)
        if check.verdict == Outcome.FAIL and batch.differing(check, fields) & _FIGURES:
            lapse_acceptances(batch, check)
    if batch.differing(check, fields) & {"date", "deviation", "line_a"} and fields.get("line_a") is None:
        _ask_about_lines(batch, station, by_deviation=fields.get("deviation") is not None)
    if check is None or (noted_anew and check.recorded_by_id is None):
        fields |= recorded_now(batch)
    fails_now = fields.get("verdict") == Outcome.FAIL and "verdict" in batch.differing(check, fields)
    check = batch.save(SeriesCheck, check, fields)
    if fails_now and emails.is_news(batch.file, check.date):
        batch.after_write(partial(emails.check_failed, check))
    if noted_anew:
        batch.save(Measurement, measurement, {"series_check": check} | noted)
        change_part_of(batch, check)
    return check


def _staged_lines(batch: Batch) -> Counter[int]:
    added = (edit.instance for edit in batch.edits if edit.action == Action.CREATE)
    return Counter(id(row.station) for row in added if isinstance(row, Line))


def _ask_about_lines(batch: Batch, station: Station, by_deviation: bool) -> None:
    if (lines := _count_lines(batch, station)) == 1:
        message = say("Station {code} has only one line, and a series check compares two.", code=station.code)
        batch.question(message, "date")
    elif lines > 2 and by_deviation:
        message = say("This deviation names no lines, so it counts for all lines of station {code}.", code=station.code)
        batch.question(message, "deviation")


def _count_lines(batch: Batch, station: Station) -> int:
    """Count the station's lines, stored or staged.

    A file stages its lines before its checks, so the counts can be cached.
    """
    staged = batch.cached("staged_lines", partial(_staged_lines, batch))
    stored: dict[int, int] = batch.cached("stored_lines", dict)
    if not batch.is_new(station) and station.pk not in stored:
        stored[station.pk] = station.lines.count()
    return staged[id(station)] + stored.get(station.pk, 0)


def _result(batch: Batch, station: Station, given: dict[str, Any]) -> dict[str, Any]:
    has_lines = check_readings(given)
    deviation = given.get("deviation") if given.get("volume_a") is None else None
    if deviation is not None and not has_lines:
        # A file's meters were looked for when it was merged, among placements that are not stored yet.
        placements = [] if batch.file else map(placement_from, PLACEMENT_ROWS.rows(station=station))
        given = given | meters_of_deviation(given, placements)
    fields: dict[str, Any] = {"deviation": deviation, "meter_deviation": given.get("meter_deviation")}
    for side in "ab":
        line = meter = None
        if given.get(f"line_{side}"):
            line = line_named(batch, station, given[f"line_{side}"], f"line_{side}")
            serial = given.get(f"serial_{side}") or _standing_serial(line, given["date"], side)
            meter = meter_named(batch, serial, f"serial_{side}")
        fields |= {f"line_{side}": line, f"meter_{side}": meter, f"volume_{side}": given.get(f"volume_{side}")}
    return fields | {"verdict": (Outcome.PASS if has_passed(given) else Outcome.FAIL).value}


def _as_stored(check: SeriesCheck, values: dict[str, Any]) -> dict[str, Any]:
    """Return the stored values that a partial change leaves as they are.

    A changed line does not keep its meter, and new converted counters replace the volume or the deviation.
    """
    stored: dict[str, Any] = {"date": check.date}
    if check.deviation is not None:
        if all(values.get(name) is None for name in ("volume_a", "converted_end_a")):
            stored["deviation"] = check.deviation
    elif check.volume_a is None and all(values.get(name) in (None, "") for name in (*READINGS, "deviation")):
        stored["verdict"] = check.verdict
    for side in "ab":
        if line := getattr(check, f"line_{side}"):
            stored[f"line_{side}"] = line.name
            if all(values.get(f"converted_{end}_{side}") is None for end in ("start", "end")):
                stored[f"volume_{side}"] = getattr(check, f"volume_{side}")
            if values.get(f"line_{side}", line.name) == line.name:
                stored[f"serial_{side}"] = getattr(check, f"meter_{side}").serial
    return stored


def _standing_serial(line: Line, day: date, side: str) -> str:
    try:
        return serial_on_line(map(placement_from, PLACEMENT_ROWS.rows(line=line)), line.name, day)
    except BadValue as error:
        raise Refused.because(error.message, f"serial_{side}" if error.code == "swap" else f"line_{side}") from None
