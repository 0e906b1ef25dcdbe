"""What planning adds to the due list: whether work has a plan, and the series checks after the next one."""

from collections.abc import Collection, Iterable
from datetime import date
from itertools import pairwise

from django.db.models import BooleanField, ExpressionWrapper, Q, Value

from common.dates import today
from common.messages import Message, say
from compliance.instruments.queries import due_tests
from compliance.labels import INSTRUMENT_TEST
from compliance.models import InstrumentState, Obligation
from compliance.planning.later import Check, series_checks
from compliance.planning.models import Plan
from compliance.planning.progress import HAS_OBLIGATION, still_to_do
from compliance.planning.queries import IS_NEXT, PLAN_ROWS, add_plans, no_plan
from compliance.queries import DUE_ROWS
from compliance.rules import ObligationKind
from core.ui.rows import Row, RowSource, same
from operations.queries.inspections import INSPECTION

# The status of a later series check, which is not due yet.
EXPECTED = "expected"
# What the due list filters and searches by, for rows that are selected in memory.
SELECTED_BY = same("station_id", "station__region", "station__search_text")


def knowing_planned(source: RowSource) -> RowSource:
    """Let a source of due work be filtered by `planned`. That is neither true nor false of what cannot be planned."""
    plans = Plan.objects.filter(still_to_do(), IS_NEXT)
    conditions = {
        Obligation: Q(pk__in=plans.filter(HAS_OBLIGATION).values("obligation__id")),
        InstrumentState: Q(instrument__in=plans.filter(kind=INSTRUMENT_TEST).values("for_instrument")),
    }
    planned = ExpressionWrapper(conditions.get(source.model, Value(None)), BooleanField())
    own = source.annotations or dict
    return source.but(annotations=lambda: {**own(), "planned": planned})


def add_plans_to_due(rows: list[Row]) -> None:
    """Add each row's plan. An owner's inspection is not an obligation, so it cannot be planned."""
    add_plans(rows)
    for row in rows:
        row["may_plan"] &= row["kind"] != INSPECTION


def later_checks(until: date, stations: Collection[int] | None = None) -> list[Row]:
    """Return the later series checks that are expected by that day, as rows of the due list with their plans."""
    here = Q() if stations is None else Q(station__in=stations)
    rows, checks = DUE_ROWS.plus(**SELECTED_BY).rows(here, kind=ObligationKind.SERIES_CHECK), series_checks(stations)
    planned = [check.plan["id"] for own in checks.values() for check in own[1:] if check.plan]
    plans = {plan["id"]: plan for plan in PLAN_ROWS.rows_in("id", planned)}
    unplanned = no_plan()

    def later(row: Row, before: Check, check: Check) -> Row:
        plan = plans.get(check.plan["id"], unplanned) if check.plan else unplanned
        about = {"ahead": check.ahead, "due": check.due, "status": EXPECTED, "reason": why_expected(before)}
        return row | about | {"subject": "", "instrument_id": None} | {name: plan[name] for name in unplanned}

    return [
        later(row, before, check)
        for row in rows
        for before, check in pairwise(checks.get(row["station_id"], ()))
        if check.due <= until
    ]


def why_expected(before: Check) -> Message:
    return say("Expected if the check before it is done on {date}.", date=before.expected_on(today()))


def work_key(row: Row) -> str:
    """Name a row of the due list in a URL or a form."""
    return f"{row['station_id']}-{row['kind']}-{row['meter_id'] or row['instrument_id'] or 0}-{row.get('ahead', 0)}"


def work_by_key(keys: Iterable[str]) -> dict[str, Row]:
    """Return the rows of the due list that these keys name, with their plans, by due date."""
    wanted = set(keys)
    firsts = (key.partition("-")[0] for key in wanted)
    stations = {int(text) for text in firsts if text.isascii() and text.isdigit() and len(text) < 10}
    rows = DUE_ROWS.plus(station_id="station").rows(station__in=stations)
    add_plans(rows := rows + due_tests(today()).rows(station__in=stations))
    rows = sorted(rows + later_checks(date.max, stations), key=lambda row: (row["due"], row["station"]))
    return {key: row for row in rows if (key := work_key(row)) in wanted}
