"""Builds the stored rows of the cases: of failed series checks, and of meters that were found outside their limits."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import itemgetter

from common.messages import joined, say
from common.rough_dates import earliest, precision_of
from compliance import curves
from compliance.assessments.fleet import Fleet
from compliance.models import Cause
from compliance.register.facts import placement_from
from compliance.rules import ControlKind, ObligationKind, Status
from compliance.rules.cases import cases
from compliance.rules.history import group
from compliance.rules.terms import BENCH_WORK
from core.database import filter_in
from core.ui.rows import Row

_MEND = say("Swap the meter, or have it revised or recalibrated at an accredited bench.")
_AGREE = say("Both parties accept a cause, which says what was found and what that means for the measured energy.")


def case_rows(fleet: Fleet) -> Iterator[Row]:
    """Yield a `Case` row for each failed series check. At an exempt station a case has no deadline."""
    ids = {
        id(check): row["id"]
        for check, row in zip(fleet.facts.series_checks, fleet.tables["series_checks"], strict=True)
    }
    exempt = {each.station for each in fleet.assessments if each.status == Status.EXEMPT}
    for case in sorted(cases(fleet.history), key=lambda case: ids[id(case.check)]):
        deadline = None if case.check.station in exempt else case.deadline
        row = {
            "series_check_id": ids[id(case.check)],
            "station_id": fleet.station_ids[case.check.station],
            "status": "settled" if case.closed_on else "overdue" if deadline and deadline < fleet.day else "open",
            "deadline": deadline,
            "closed_on": case.closed_on and earliest(case.closed_on),
            "closed_on_precision": precision_of(case.closed_on).value,
            "remedy": case.remedy,
        }
        for side, suspect in zip("ab", case.suspects, strict=True):
            row |= {f"doubt_{side}": suspect.settled_on is None, f"state_{side}": suspect.state}
        yield row


def control_case_rows(fleet: Fleet) -> Iterator[Row]:
    """Yield a `ControlCase` row for each control that found a meter outside its limits after it had measured.

    It closes once both parties accept its cause, and the meter no longer stands there in doubt. It closes with
    its station too.
    """
    if not (found := list(_found_outside(fleet))):
        return
    causes = Cause.objects.filter(tso_accepted_on__isnull=False, dso_accepted_on__isnull=False)
    accepted = {
        (each.control_id, each.station_id): max(filter(None, (each.tso_accepted_on, each.dso_accepted_on)))
        for each in filter_in(causes, "control", [control["id"] for control, _error, _placement in found])
    }
    deadlines = {
        (each.station, obligation.serial): obligation.due
        for each in fleet.assessments
        for obligation in each.obligations
        if obligation.kind == ObligationKind.CORRECTIVE
    }
    shut = {x["station"]: x["closed_on"] for x in fleet.tables["stations"] if (x["closed_on"] or date.max) <= fleet.day}
    for control, error, placement in found:
        station = fleet.station_ids[placement["station"]]
        is_out = placement["removed_on"] and earliest(placement["removed_on"]) <= fleet.day
        deadline = None if is_out else deadlines.get((placement["station"], control["serial"]))
        agreed_on = accepted.get((control["id"], station))
        shut_on = shut.get(placement["station"])
        closed_on = None if deadline else agreed_on or (shut_on and max(shut_on, earliest(control["date"])))
        yield {
            "control_id": control["id"],
            "station_id": station,
            "placement_id": placement["id"],
            "error": error,
            "status": "settled" if closed_on else "overdue" if deadline and deadline < fleet.day else "open",
            "deadline": deadline,
            "closed_on": closed_on,
            "remedy": joined([*([_MEND] if deadline else []), *([] if agreed_on or closed_on else [_AGREE])]),
        }


def _found_outside(fleet: Fleet) -> Iterator[tuple[Row, Decimal, Row]]:
    """Yield each such control with its worst error, and the placement in which the meter had last measured."""
    tested = [row for row in fleet.tables["controls"] if row["as_found"] and row["date"] <= fleet.day]
    if not tested:
        return
    meters = {row["serial"]: row for row in fleet.tables["meters"]}
    placements, seen = group(fleet.tables["placements"], itemgetter("serial")), set()
    for control in sorted(tested, key=itemgetter("id")):
        serial, day = control["serial"], earliest(control["date"])
        meter = meters[serial]
        error = curves.found_outside_limits(meter | control | curves.limits_for(meter, fleet.tables["meter_types"]))
        before = (row for row in placements[serial] if (row["installed_on"] or date.min) < day)
        last = max(before, key=lambda row: placement_from(row).turn, default=None)
        if error is None or last is None or control["kind"] == ControlKind.INITIAL_VERIFICATION:
            continue
        # Once a bench has worked on it, a later curve says nothing about how it measured.
        since = placement_from(last).end
        worked_on = any(x.kind in BENCH_WORK and since <= x.date < day for x in fleet.history.controls_of[serial])
        if not worked_on and (serial, day) not in seen and last["station"] in fleet.station_ids:
            seen.add((serial, day))
            yield control, error, last
