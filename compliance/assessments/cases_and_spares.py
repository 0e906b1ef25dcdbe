"""Builds the stored rows of the cases of failed series checks, and of the condition of spare meters."""

from collections.abc import Iterator

from common.messages import say
from common.rough_dates import earliest, precision_of
from compliance.assessments.fleet import Fleet
from compliance.rules import Status, reasons
from compliance.rules.cases import cases
from compliance.rules.doubt import open_failures
from compliance.rules.terms import term_of
from core.ui.rows import Row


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


def spare_rows(fleet: Fleet) -> Iterator[Row]:
    in_doubt = open_failures(fleet.history)
    for row in fleet.tables["meters"]:
        if (serial := row["serial"]) in fleet.standing:
            continue
        if serial in in_doubt:
            condition = say("Meter {event}.", event=reasons.failure(in_doubt[serial][0]))
        elif term := term_of(fleet.history, serial, True, fleet.day):
            condition = say("Meter {event}.", event=reasons.event(term))
        elif fleet.history.placements_of[serial]:
            condition = say("The start of its term is not known.")
        else:
            condition = say("New: its term starts when it is placed.")
        yield {"meter_id": row["id"], "in_doubt": serial in in_doubt, "condition": condition}
