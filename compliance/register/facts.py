"""Converts the register's rows, keyed by column name, to the facts that the rules take."""

from collections import defaultdict
from typing import Any

from compliance import curves, rules
from core.parties.columns import DSO


def facts_from(tables: dict[str, list[dict[str, Any]]]) -> rules.Facts:
    changes, volumes = defaultdict(list), defaultdict[str, dict[int, int]](dict)
    for each in tables["changes"]:
        change = rules.Change(each["from"], each["dso"] or "", each["series"], each["operator"], each["metering_owner"])
        changes[each["station"]].append(change)
    for each in tables["volumes"]:
        volumes[each["station"]][each["year"]] = each["volume"]
    measured = defaultdict[str, dict[int, rules.Measured]](dict)
    for each in tables.get("measured", ()):  # only the database has these
        measured[each["station"]][each["year"]] = measured_from(each)
    return rules.Facts(
        stations=[
            rules.Station(
                each["station"],
                each["dso"],
                each["series"],
                each["operator"],
                each["metering_owner"],
                each["closed_on"],
                changes[each["station"]],
                volumes[each["station"]],
                measured[each["station"]],
            )
            for each in tables["stations"]
        ],
        placements=[placement_from(each) for each in tables["placements"]],
        meters=[rules.Meter(each["serial"], each["year_built"]) for each in tables["meters"]],
        controls=_controls(tables),
        recognitions=[
            rules.Recognition(
                each["technique"], each["dso"], each["accuracy"], each["tso_recognised_on"], each["dso_recognised_on"]
            )
            for each in tables["techniques"]
        ],
        series_checks=[series_check_from(each) for each in tables["series_checks"]],
        agreements={
            each["code"]: rules.Agreement(each["series_interval"], each["corrective_days"])
            for each in tables["parties"]
            if each["role"] == DSO and each["series_interval"]
        },
        accreditations=[
            rules.Accreditation(each["bench"], each["accredited_from"], each["accredited_until"])
            for each in tables.get("benches", ())
        ],
    )


def measured_from(values: dict[str, Any]) -> rules.Measured:
    return rules.Measured(*(values[name] for name in ("volume", "hours", "complete", "last_day", "passed_on")))


def placement_from(values: dict[str, Any]) -> rules.Placement:
    return rules.Placement(
        values["station"], values["line"], values["serial"], values["installed_on"], values["removed_on"]
    )


def _controls(tables: dict[str, list[dict[str, Any]]]) -> list[rules.Control]:
    meters, types = {each["serial"]: each for each in tables["meters"]}, tables.get("meter_types", ())

    def is_outside(control: dict[str, Any]) -> bool:
        if not (control["as_found"] or control["as_left"]):
            return False
        meter = meters[control["serial"]]
        return curves.ends_outside_limits(meter | control | curves.limits_for(meter, types))

    return [control_from(each, is_outside(each)) for each in tables["controls"]]


def control_from(values: dict[str, Any], outside_limits: bool = False) -> rules.Control:
    what = values["serial"], values["date"], values["kind"], values["outcome"]
    return rules.Control(*what, values["accredited"], values["technique"], outside_limits, values["bench"])


def series_check_from(values: dict[str, Any]) -> rules.SeriesCheck:
    return rules.SeriesCheck(
        values["station"],
        values["date"],
        _readings(values),
        bool(values["declared"]),
        values["deviation"],
        values.get("meter_deviation"),
        values.get("cause_accepted_on"),
        values.get("started_at"),
    )


def _readings(check: dict[str, Any]) -> tuple[rules.Reading, ...]:
    if not check["line_a"]:
        return ()
    return (
        rules.Reading(check["line_a"], check["serial_a"], check["volume_a"]),
        rules.Reading(check["line_b"], check["serial_b"], check["volume_b"]),
    )
