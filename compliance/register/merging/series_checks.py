"""Merges series checks. A file may know one check by its day, and again by its deviation or its volumes."""

from collections import defaultdict
from decimal import Decimal
from typing import TypeAlias

from common.faults import BadValue, Refused
from common.messages import say
from common.rough_dates import RoughDate, sharper
from common.types import Values
from compliance import measuring
from compliance.columns import SERIES_CHECKS, check_readings
from compliance.columns.series_results import agree, compared_in, has_passed, judged_in, meters_of_deviation
from compliance.register.facts import placement_from
from compliance.register.flat import FlatRow
from compliance.register.merging.gas import MEASURED, derived_from
from compliance.register.merging.sharpening import add_to, agree_on, may_change, same_record, sharpest_first
from compliance.register.merging.state import Merge, Skipped
from compliance.register.merging.work import put_by_reference
from compliance.register.records import Record
from compliance.rules import Placement
from compliance.rules.consistency import line_order, meters_on, serial_on_line
from compliance.rules.history import group
from formats.tables.reader import Row

ByStation: TypeAlias = defaultdict[str, list[Placement]]

_PAIR = (("line_a", "serial_a"), ("line_b", "serial_b"))
RESULT = (*(f"{name}_{side}" for name in ("line", "serial", "volume") for side in "ab"), "deviation")
_NO_RESULT = {name: SERIES_CHECKS[name].kind.empty for name in RESULT}


def placements_by_station(state: Merge) -> ByStation:
    return group(map(placement_from, state.register.values("placements")), lambda each: each.station)


def follow_placements(state: Merge) -> None:
    """Correct the series checks whose meter turns out not to have stood on their line.

    A reading passes to the meter that did stand there. If none did, it passes to the line where its meter stood.
    """
    placements = state.index("placements", "station") if state.vacated else {}
    for check in state.register["series_checks"] if state.vacated else ():
        values = check.values
        for line, serial in _PAIR:
            if row := state.vacated.get((values["station"], values[line], values[serial])):
                own = (placement_from(each.values) for each in placements[values["station"],])
                standing = {(each.line, each.serial) for each in own if each.allows_check_on(values["date"])}
                candidates = [each for each in standing if each[0] == values[line]]
                candidates = candidates or [each for each in standing if each[1] == values[serial]]
                if len(candidates) == 1:
                    state.update(check, {line: candidates[0][0], serial: candidates[0][1]}, None)
                    check.cause = row


def merge_series_checks(state: Merge, rows: list[Row]) -> None:
    placements = placements_by_station(state)
    # No rough date spans two years.
    in_year = group(state.register["series_checks"], lambda each: (each.values["station"], each.values["date"].year))

    def may_be_one(given: Values, stored: Values) -> bool:
        # What the TSO has measured must not disappear into a pass that it has yet to confirm.
        if stored["declared"] and not (state.register.dso or given.get("declared")):
            return False
        return _may_be_one(judged(given), judged(stored), placements[given["station"]])

    def judged(check: Values) -> Values:
        is_known = check.get("pressure_a") is None or "meter_deviation" in check
        return check if is_known else check | derived_from(state, check)

    def step(row: Row) -> None:
        values = row.values
        station = values["station"] = state.station(row)
        if row.layout.headers.keys() & MEASURED:
            values |= measuring.volumes(values)
        check_readings(judged(values))
        leave_cause(state, values, row)
        for name in ("gas_method", "gas_composition"):  # empty cells leave a check the gas that it has
            if values.get(name) == "":
                del values[name]
        if compared_in(values) is not None and station.casefold() in state.with_unreadable_meters:
            raise Skipped
        values.pop("verdict", None)
        if values.get("declared") is None:
            values.pop("declared", None)
        checks = in_year[station, values["date"].year]
        on_its_day = [each for each in checks if each.values["date"] == values["date"]]
        has_its_key = values.get("deviation") is None and any(_known(x.values) == _known(values) for x in on_its_day)
        if checks and not has_its_key and (record := same_record(state, row, checks, may_be_one)):
            _add_result(state, record, row, placements)
            return
        resolve_result(state, values, placements)
        if isinstance(row, FlatRow) and not compared_in(values) and any(compared_in(x.values) for x in on_its_day):
            return  # on record already, with its result
        serials = {values.get("serial_a") or "", values.get("serial_b") or ""}
        same = [each for each in on_its_day if {each.values["serial_a"], each.values["serial_b"]} == serials]
        put_by_reference(state, "series_checks", checks, same, row)

    state.each(sharpest_first(rows), step)


def leave_cause(state: Merge, values: Values, row: Row) -> None:
    """Keep a cause's acceptance out of the database. A file cannot speak for both parties."""
    if state.register.store and values.pop("cause_accepted_on", None):
        message = say("This is not loaded: both parties accept a cause in the portal.")
        state.report("warning", message, row, "cause_accepted_on")


def _known(check: Values) -> tuple[bool, bool, bool]:
    """Return how much is known of a check's result, as a key to compare by."""
    return check.get("volume_a") is not None, bool(check.get("line_a")), check.get("deviation") is not None


def _may_be_one(given: Values, stored: Values, placements: list[Placement]) -> bool:
    # Where both have figures, those decide: one may lack the conditions by which the other failed.
    differ = has_passed(given) != has_passed(stored) and not (compared_in(given) and compared_in(stored))
    if differ or agree_on("reference", given, stored) is False:
        return False
    for name in ("line", "serial"):
        one, other = ({each.get(f"{name}_{side}", "").casefold() for side in "ab"} - {""} for each in (given, stored))
        if one and other and not one <= other:
            return False
    less, more = sorted((given, stored), key=_known)
    if more.get("volume_a") and not compared_in(less) and not isinstance(less["date"], RoughDate):
        return False  # they differ by their keys
    if more.get("line_a"):
        standing = meters_on(placements, sharper(given["date"], stored["date"]))
        there = {serial.casefold() for serials in standing.values() for serial in serials}
        if len(standing) < 2 or any(more.get(serial) and more[serial].casefold() not in there for _, serial in _PAIR):
            return False
        if len(standing) > 2 and not compared_in(less):
            return False  # that one covers all lines, and this one only two
    return _figures_agree(less, more)


def _figures_agree(less: Values, more: Values) -> bool:
    if (figures := compared_in(less)) is None:
        return True
    if less.get("volume_a"):
        return set(figures) == {more["volume_a"], more["volume_b"]}
    if more.get("volume_a"):
        pairs = (compared_in(more), judged_in(more))  # lists show the deviation that decided
        return any(agree(less["deviation"], *pair) for pair in pairs if pair)
    return _first_against_second(less) == _first_against_second(more)


def _first_against_second(check: Values) -> Decimal:
    deviation: Decimal = check["deviation"]
    return -deviation if line_order(check.get("line_a", "")) > line_order(check.get("line_b", "")) else deviation


def _add_result(state: Merge, record: Record, row: Row, placements: ByStation) -> None:
    """Add a row to its record, with its result if that says more. The sharper date may tell which meters stood."""
    values = row.values | {"date": sharper(record.values["date"], row.values["date"])}
    values.pop("declared", None)
    best = max(record.values, values, key=_known)
    result = _NO_RESULT | {name: best[name] for name in RESULT if name in best}
    add_to(state, record, {name: value for name, value in values.items() if name not in RESULT}, row)
    if may_change(state, record):
        result |= {name: values[name] for name in ("station", "date")}
        resolve_result(state, result, placements)
        state.update(record, result, row)


def resolve_result(state: Merge, values: Values, placements: ByStation) -> None:
    """Name the lines and meters of a check that `check_readings` has accepted."""
    own = placements[values["station"]]
    if values.get("volume_a") is not None:
        values["deviation"] = None
    if values.get("line_a"):
        for line, serial in _PAIR:
            values[line] = state.line(values["station"], values[line], line)
            values[serial] = _serial(state, values, line, serial, own)
    elif values.get("deviation") is not None:
        values |= meters_of_deviation(values, own)


def _serial(state: Merge, values: Values, line: str, serial: str, placements: list[Placement]) -> str:
    if values.get(serial):
        return state.serial(values[serial], serial)
    try:
        return serial_on_line((x for x in placements if x.line == values[line]), values[line], values["date"])
    except BadValue as error:
        raise Refused.because(error.message, serial if error.code == "swap" else line) from None
