from datetime import date
from typing import Any

from common.faults import BadValue, Forbidden, Refused
from common.messages import say
from compliance.columns import READINGS, check_readings
from compliance.models import SeriesCheck
from compliance.register.records import placement_from
from compliance.rules import Outcome, passes
from compliance.rules.consistency import serial_on_line
from parties.writing import Batch
from stations.models import Line
from stations.queries import PLACEMENT_ROWS
from stations.services.lookups import line_named, meter_named, picked, station_for

_MEASURED = {"date", *READINGS, "serial_a", "serial_b", "verdict"}
_TSO_ONLY = say("The TSO measures a series check, so only the TSO records or changes its result.")


def save_series_check(batch: Batch, check: SeriesCheck | None, values: dict[str, Any]) -> SeriesCheck:
    """A DSO can only declare past checks, in a file. The TSO confirms one by setting `declared` to false."""
    station = station_for(batch, check, values)
    fields: dict[str, Any] = {"station": station} | picked(values, "date", "reference")
    if batch.viewer.is_tso:
        if values.get("declared") is not None:
            fields["declared"] = values["declared"]
    elif batch.file and (check is None or check.declared):
        fields["declared"] = True
    else:
        raise Forbidden.because(_TSO_ONLY)

    if check is None or _MEASURED & values.keys():
        given = _as_stored(check, values) | values if check else values
        with_readings = check_readings(given)
        for side in "ab":
            line = meter = None
            if with_readings:
                line = line_named(batch, station, given[f"line_{side}"], f"line_{side}")
                serial = given.get(f"serial_{side}") or _standing_serial(line, given["date"], side)
                meter = meter_named(batch, serial, f"serial_{side}")
            fields |= {f"line_{side}": line, f"meter_{side}": meter, f"volume_{side}": given.get(f"volume_{side}")}
        passed = not with_readings or passes(given["volume_a"], given["volume_b"])
        fields["verdict"] = (Outcome.PASS if passed else Outcome.FAIL).value
    return batch.save(SeriesCheck, check, fields)


def delete_series_check(batch: Batch, check: SeriesCheck) -> None:
    batch.require_writer()
    if not batch.viewer.is_tso:
        raise Forbidden.because(_TSO_ONLY)
    batch.delete(check)


def _as_stored(check: SeriesCheck, values: dict[str, Any]) -> dict[str, Any]:
    """What a partial change leaves as it is. A line that changes takes its own meter."""
    stored: dict[str, Any] = {"date": check.date}
    if check.volume_a is None and not any(values.get(name) for name in READINGS):
        stored["verdict"] = check.verdict
    for side in "ab":
        if line := getattr(check, f"line_{side}"):
            stored |= {f"line_{side}": line.name, f"volume_{side}": getattr(check, f"volume_{side}")}
            if values.get(f"line_{side}", line.name) == line.name:
                stored[f"serial_{side}"] = getattr(check, f"meter_{side}").serial
    return stored


def _standing_serial(line: Line, day: date, side: str) -> str:
    try:
        return serial_on_line(map(placement_from, PLACEMENT_ROWS.rows(line=line)), line.name, day)
    except BadValue as error:
        raise Refused.because(error.message, f"serial_{side}" if error.code == "swap" else f"line_{side}") from None
