"""The one thing to do next at a station, and what the viewer can do about it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.http import HttpRequest
from django.utils.safestring import SafeString

from citygate.portal.glossary.links import explained_work
from common.messages import Message, Translator, say
from compliance import cells
from compliance.labels import INSTRUMENT_TEST, MISSING_FACTS
from compliance.planning.cells import DUE_KINDS, plan_columns, subject_column
from compliance.planning.due import add_plans_to_due
from compliance.rules import ObligationKind, Status
from compliance.services.configurations import operates
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.rows import Row
from operations.queries.inspections import INSPECTION

Action = tuple[Message, str]


@dataclass(frozen=True)
class NextStep:
    """It is either `work` or a `missing` fact, or there is nothing to do. Only `main` does the step itself."""

    work: Row | None
    missing: Message | None
    main: Action | None
    others: list[Action]


def next_step(
    request: HttpRequest, station: Row, due: list[Row], findings: list[Row], placements: list[Row], words: Translator
) -> NextStep:
    """Choose the work that is due first, or the series check while the lines are in series for it.

    A fact that keeps a due date from being known goes before work that can wait.
    """
    gap = next((row for row in findings if row["code"] in MISSING_FACTS), None)
    prepared = [row for row in due if station["in_series"] and row["kind"] == ObligationKind.SERIES_CHECK]
    first = min(prepared or due, key=lambda row: (row["status"] == Status.OK, row["due"]), default=None)
    of_a_check = list(_of_a_series_check(station))
    if gap and station["status"] == Status.INCOMPLETE and (first is None or first["status"] == Status.OK):
        target = cells.where_to_supply(gap) if current_viewer().can_write else None
        return NextStep(None, gap["message"], (say("Fill in"), target) if target else None, of_a_check)
    if first is None:
        return NextStep(None, None, None, of_a_check)
    own = of_a_check if first["kind"] == ObligationKind.SERIES_CHECK else list(_actions(first, due, placements))
    others = own[1:] + [each for each in of_a_check if each not in own]
    return NextStep(_shown(request, first, words), None, own[0] if own else None, others)


def _of_a_series_check(station: Row) -> Iterator[Action]:
    """The TSO does the check, once the operator has put the lines in series."""
    viewer = current_viewer()
    if (station["series"] or station["in_series"]) and viewer.can_write and viewer.is_tso:
        yield say("Record a series check"), url("series-check-add", station["station"])
    if station["series"] and not station["in_series"] and operates(viewer, station["operator"]):
        yield say("Record the preparation"), url("configuration-add", station["station"])


def _actions(work: Row, due: list[Row], placements: list[Row]) -> Iterator[Action]:
    if work["kind"] == INSPECTION:
        yield say("Open the inspection"), url("inspection", work["id"])
    elif not current_viewer().can_write:
        return
    elif work["kind"] == INSTRUMENT_TEST:
        yield say("Record a test"), url("instrument-test-add", work["id"])
    elif work["kind"] == ObligationKind.STATION_CONTROL:
        # Any meter will do. The one whose own term ends first is suggested.
        if meter := next((row for row in due if row["kind"] == ObligationKind.METER_CONTROL), None):
            yield (
                say("Record a control of meter {serial}", serial=meter["serial"]),
                url("control-add", meter["meter_id"]),
            )
    else:
        standing = (row for row in placements if row["meter_id"] == work["meter_id"] and row.get("may_swap"))
        if work["kind"] == ObligationKind.CORRECTIVE and (placement := next(standing, None)):
            yield say("Swap meter {serial}", serial=work["serial"]), url("placement-swap", placement["id"])
        yield say("Record a control"), url("control-add", work["meter_id"])


def _shown(request: HttpRequest, work: Row, words: Translator) -> Row:
    add_plans_to_due([work])
    parts = {
        "what": explained_work(work["kind"], words(DUE_KINDS[work["kind"]])),
        "subject": subject_column(with_instruments=True).content(work, words),
        "badge": cells.DUE_STATUS.content(work, words),
        "why": cells.reason_on_request(work, words),
        "plan": plan_columns(request)[0].content(work, words),
    }
    return work | {name: SafeString(html) for name, html in parts.items()}
