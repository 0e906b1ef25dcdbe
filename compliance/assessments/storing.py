"""Stores an assessment as rows of the derived tables."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from common.messages import Message
from common.rough_dates import RoughDate
from compliance import rules
from compliance.assessments.affected import Affected
from compliance.assessments.cases import case_rows, control_case_rows
from compliance.assessments.disputes import WithoutDisputed, without_disputed
from compliance.assessments.fleet import Fleet, status_row
from compliance.assessments.past import lapse_rows, pasts_of, spell_rows, summary_row
from compliance.assessments.spares import spare_rows
from compliance.assessments.warnings import drift_warnings, threshold_warnings
from compliance.labels import DRIFT, FINDINGS, NEARING_SCOPE, RESTS_ON_DISPUTE
from compliance.models import Case, Control, ControlCase, Finding, Lapse, Obligation, Spare, Spell, Standing
from compliance.rules import Status
from compliance.rules.expiry import expiry_days
from compliance.rules.terms import judge
from core.database import insert_rows, update_rows
from core.fields import message_text
from core.models import Private
from core.ui.rows import Row

_STATUS_URGENCY = {status: rank for rank, status in enumerate(Status)}
_FINDING_URGENCY = {code: rank for rank, code in enumerate(FINDINGS)}


def derived_rows(fleet: Fleet, disputed: WithoutDisputed | None = None) -> dict[type[Private], list[Row]]:
    rows: dict[type[Private], list[Row]] = {Standing: [], Obligation: [], Finding: [], Case: list(case_rows(fleet))}
    rows |= {ControlCase: list(control_case_rows(fleet)), Lapse: [], Spell: []}
    station_warnings = {
        NEARING_SCOPE: threshold_warnings(fleet),
        RESTS_ON_DISPUTE: (disputed or without_disputed(fleet)).warnings,
    }
    for assessment, past in zip(fleet.assessments, pasts_of(fleet), strict=True):
        at = {"station_id": fleet.station_ids[assessment.station]}
        urgency = {"urgency": _STATUS_URGENCY[assessment.status]}
        rows[Standing].append(at | status_row(assessment) | urgency | summary_row(past))
        rows[Lapse] += lapse_rows(fleet, past)
        rows[Spell] += spell_rows(fleet, past)
        rows[Obligation] += [
            at | fleet.obligation_row(each) | {"year": each.due.year} | _rough_start(each)
            for each in assessment.obligations
        ]
        for finding in (*assessment.findings, *assessment.gaps):
            placement = fleet.standing.get(finding.serial)
            # A finding can be about a meter that has left, and may stand at another DSO's station now.
            here = placement is not None and placement["station"] == assessment.station
            rows[Finding].append(
                at
                | {
                    "meter_id": fleet.meter_ids.get(finding.serial),
                    "serial": finding.serial or "",
                    "placement_id": placement["id"] if placement and here else None,
                    "code": finding.code.value,
                    "urgency": _FINDING_URGENCY[finding.code],
                    "message": finding.message,
                }
            )
        warnings = [(DRIFT, each) for each in drift_warnings(fleet, assessment)]
        warnings += [
            (code, own[assessment.station]) for code, own in station_warnings.items() if assessment.station in own
        ]
        about = at | {"meter_id": None, "serial": "", "placement_id": None}
        rows[Finding] += [
            about | {"code": code, "urgency": _FINDING_URGENCY[code], "message": each} for code, each in warnings
        ]
    return rows


def _rough_start(obligation: rules.Obligation) -> Row:
    if isinstance(obligation.start, RoughDate):
        return {"rough_start": str(obligation.start), "rough_serial": obligation.start_serial or ""}
    return {"rough_start": "", "rough_serial": ""}


def outdated_controls(fleet: Fleet) -> Iterator[tuple[Row, Message | None]]:
    """Yield each control whose stored `not_counted` is out of date, with the right value.

    A spare meter is judged by the more lenient terms of a station with series set-up.
    """
    history = fleet.history
    for row, control in zip(fleet.tables["controls"], fleet.facts.controls, strict=True):
        placement = fleet.standing.get(control.serial)
        series = history.stations[placement["station"]].on(fleet.day, "series") if placement else True
        judged = judge(history, control, series)
        if (why := judged if isinstance(judged, Message) else None) != row["not_counted"]:
            yield row, why


def store(fleet: Fleet, affected: Affected) -> None:
    disputed = without_disputed(fleet)
    tables = derived_rows(fleet, disputed)
    expiries = expiry_days(fleet.facts, fleet.day, fleet.assessments)
    expiries |= {station: min(day, expiries[station]) for station, day in disputed.expiries.items()}
    for row, assessment in zip(tables[Standing], fleet.assessments, strict=True):
        row |= {"assessed_on": fleet.day, "lapses_on": expiries[assessment.station]}
    for model, rows in (tables | {Spare: list(spare_rows(fleet))}).items():
        model.objects.filter(affected.of_meters() if model is Spare else affected.at_stations()).delete()
        if model is ControlCase:  # its error needs converting
            ControlCase.objects.bulk_create(ControlCase(**row) for row in rows)
        elif rows:
            insert_rows(model, list(rows[0]), ([_plain(value) for value in row.values()] for row in rows))
    update_rows(Control, ["not_counted"], [(message_text(why), row["id"]) for row, why in outdated_controls(fleet)])


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return message_text(value)
    return value.isoformat() if isinstance(value, date) else value
