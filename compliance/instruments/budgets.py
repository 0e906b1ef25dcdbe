"""Gathers each line's uncertainty budget from the latest tests of its parts."""

from decimal import Decimal

from django.db.models import Q

from common.dates import today
from common.messages import Message, say
from common.status import Status
from compliance import curves, gas, queries
from compliance.columns import POINTS
from compliance.columns.instruments import (
    OF_A_CONVERTER,
    POINT_COLUMNS,
    PRESSURE_TRANSMITTER,
    TEMPERATURE_TRANSMITTER,
    TESTED_KIND,
)
from compliance.instruments.chain import Chains
from compliance.instruments.queries import FAILED, TEST_ROWS, settings_by_kind
from compliance.instruments.uncertainty import Part, combined, sensitivities
from compliance.instruments.verdict import last_points, unit_of, worst_error
from compliance.models import Measurement, Obligation
from compliance.models.signable import COUNTS
from compliance.rules import ObligationKind
from compliance.rules.history import group
from core.scope import unscoped
from core.ui.rows import Row, RowSource, same
from stations.models.meters import standing_on
from stations.queries import LINE_ROWS, METER_TABLE_ROWS

METER = "meter"
PART_LABELS = {METER: say("Meter"), **TESTED_KIND.labels}
# For a line whose conditions no series check has measured: bar absolute if the station has no maximum, and °C.
ASSUMED_PRESSURE, ASSUMED_TEMPERATURE = Decimal(16), Decimal(10)

_METERS = (
    METER_TABLE_ROWS.only("meter_id", "serial", "technology", "make", "model", "size")
    .plus(line_id="line")
    .but(where=lambda: standing_on(today()), order=(), reusable=True)
)
_CONTROLS = queries.CONTROL_DETAIL_ROWS.only("meter_id", "date", "qmax", "as_found", "as_left").but(finish=None)
_TESTS = TEST_ROWS.only(
    *("id", "kind", "date", "tolerance", "uncertainty"), *(column.name for column in (*POINT_COLUMNS, *OF_A_CONVERTER))
).but(finish=None, order=())
_CONDITIONS = RowSource(
    Measurement,
    same("air_pressure", "pressure_a", "temperature_a", "pressure_b", "temperature_b")
    | {f"line_{side}": f"series_check__line_{side}" for side in "ab"},
    order=("series_check__date", "pk"),
    where=lambda: Q(series_check__voided=False, pressure_a__isnull=False),
    reusable=True,
)
_QUALITIES = queries.GAS_QUALITY_ROWS.plus(station_id="station")


class _Facts:
    """What the budgets of these lines rest on, read at once."""

    def __init__(self, lines: list[Row]) -> None:
        stations, self.day = {line["station_id"] for line in lines}, today()
        self.chains, self.settings, self.types = Chains(stations), settings_by_kind(), queries.METER_TYPE_ROWS.rows()
        self.meters = {row["line_id"]: row for row in _METERS.rows(station__in=stations)}
        meters = {row["meter_id"] for row in self.meters.values()}
        controls = _CONTROLS.rows(COUNTS, meter__in=meters, not_counted__isnull=True)
        self.controls = {row["meter_id"]: row for row in reversed(controls)}
        doubt = Obligation.objects.filter(kind=ObligationKind.CORRECTIVE, station__in=stations)
        self.in_doubt = set(doubt.values_list("meter", flat=True))
        with unscoped():  # a GOS's chromatograph may stand at another DSO's station
            self.tests = {
                row["id"]: row for row in _TESTS.rows_in("pk", {x["test_id"] for x in self.chains.parts} - {None})
            }
        self.qualities = group(_QUALITIES.rows(station__in=stations), lambda row: row["station_id"])
        self.conditions = _measured_conditions(stations)


def _measured_conditions(stations: set[int]) -> dict[int, tuple[Decimal, Decimal]]:
    """Return each line's absolute pressure and temperature in its latest series check that has them."""
    return {
        row[f"line_{side}"]: (row[f"pressure_{side}"] + (row["air_pressure"] or 0), row[f"temperature_{side}"])
        for row in _CONDITIONS.rows(series_check__station__in=stations)
        for side in "ab"
    }


def _add_budgets(lines: list[Row]) -> None:
    facts = _Facts(lines)
    for line in lines:
        line |= _budget(line, facts)


def _budget(line: Row, facts: _Facts) -> Row:
    highest = line["pressure_max"] + gas.NORMAL_PRESSURE if line["pressure_max"] else ASSUMED_PRESSURE
    pressure, temperature = facts.conditions.get(line["id"], (highest, ASSUMED_TEMPERATURE))
    used = gas.in_force(facts.qualities[line["station_id"]], facts.day, line["gas_type"])
    per_percent, per_kelvin = sensitivities(used, pressure, temperature)
    sensitivity = {PRESSURE_TRANSMITTER: per_percent, TEMPERATURE_TRANSMITTER: per_kelvin}
    own = [
        _meter(facts.meters.get(line["id"]), facts),
        *(_instrument(kind, line, facts, sensitivity.get(kind, Decimal(1))) for kind in TESTED_KIND.labels),
    ]
    expanded, shares = combined([part for part, _about in own])
    parts = [
        about
        | {"standard_uncertainty": round(part.standard_uncertainty, 3), "share": round(share, 1)}
        | {"assumed": part.is_assumed}
        for (part, about), share in zip(own, shares, strict=True)
    ]
    return {
        "uncertainty": round(expanded, 2),
        "assumed": any(part["assumed"] for part in parts),
        "reliable": not any(part["unsound"] for part in parts),
        "pressure": round(pressure, 2),
        "temperature": round(temperature, 1),
        "conditions_assumed": line["id"] not in facts.conditions,
        "parts": parts,
    }


def _meter(placement: Row | None, facts: _Facts) -> tuple[Part, Row]:
    limits = curves.limits_for(placement, facts.types) if placement else curves.DEFAULT_LIMITS
    part, control = Part(limits["high_limit"]), facts.controls.get(placement["meter_id"]) if placement else None
    if placement and control and (stage := next((x for x in ("as_left", "as_found") if control[x]), None)):
        stated = (point["uncertainty"] for point in POINTS.rows(control[stage]) if point["uncertainty"] is not None)
        error = curves.mean_error(control | {"size": placement["size"]}, stage)
        part = Part(part.tolerance, error, max(stated, default=None))
    about = {"part": METER, "serial": placement["serial"] if placement else ""}
    unsound = placement is not None and placement["meter_id"] in facts.in_doubt
    return part, about | {"basis": _basis(part, control, "%"), "unsound": unsound}


def _instrument(kind: str, line: Row, facts: _Facts, sensitivity: Decimal) -> tuple[Part, Row]:
    row = facts.chains.part(line["station_id"], line["id"], kind) or {}
    tolerance, test = row.get("tolerance") or facts.settings[kind]["tolerance"], facts.tests.get(row.get("test_id"))
    error, of_test = (worst_error(last_points(test)), test["uncertainty"]) if test else (None, None)
    part = Part(tolerance, error, of_test, sensitivity)
    about = {"part": kind, "serial": row.get("instrument", ""), "basis": _basis(part, test, unit_of(kind))}
    return part, about | {"unsound": row.get("status") in (FAILED, Status.OVERDUE)}


def _basis(part: Part, test: Row | None, unit: str) -> Message:
    if test is None or part.error is None:
        return say(
            "No test with points, so its tolerance of {value} {unit} is assumed.", value=part.tolerance, unit=unit
        )
    found = say("Its test of {date} left an error of {error} {unit}.", date=test["date"], error=part.error, unit=unit)
    if part.of_test is None:
        return say("{found} For that test’s uncertainty, a third of the tolerance is assumed.", found=found)
    return say("{found} That test’s uncertainty was {value} {unit}.", found=found, value=part.of_test, unit=unit)


BUDGET_ROWS = LINE_ROWS.plus(
    station_id="station", pressure_max="station__pressure_max", gas_type="station__gas_type"
).finished_by(_add_budgets)
