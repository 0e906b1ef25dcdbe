"""Instruments, their placements and their tests as rows under the register's column names."""

from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import CharField, F, IntegerField, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce

from common.dates import today
from common.messages import say
from common.status import STATUSES, Status
from compliance.columns.instruments import (
    CONVERTER,
    DETAILS,
    INSTRUMENT_SETTINGS,
    INSTRUMENT_TESTS,
    STANDARD,
    STANDARDS_USED,
)
from compliance.instruments.due import next_test, wrong_standard
from compliance.instruments.due_counts import tally_due_tests
from compliance.instruments.overlaps import stands_on
from compliance.instruments.tallies import count_instruments, count_tests
from compliance.instruments.verdict import ASSUMED, judged_points, stages_of, unit_of, worst_error
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument, InstrumentPlacement, InstrumentSetting, InstrumentState, InstrumentTest
from compliance.models.instruments import keeper_paths
from compliance.models.signable import COUNTS
from compliance.rules.history import group
from core.scope import unscoped
from core.ui.rows import Row, RowSource, rough, same, text
from operations.queries.inspections import status_of, status_on
from operations.queries.stations import in_use_on
from stations.queries import AT_STATION

FAILED, IN_STOCK = "failed", "in_stock"
INSTRUMENT_STATUSES = {
    FAILED: say("Failed"),
    **{status: label for status, label in STATUSES.items() if status != Status.EXEMPT},
    IN_STOCK: say("In stock"),
}

SETTING_ROWS = RowSource(InstrumentSetting, same("id", *INSTRUMENT_SETTINGS.by_name), order=("kind",))


def settings_by_kind() -> dict[str, Row]:
    """Return each kind's `tolerance` and `interval`. Assumed ones have no `id`."""
    assumed: dict[str, Row] = {kind: {"id": None, "kind": kind, **figures} for kind, figures in ASSUMED.items()}
    return assumed | {row["kind"]: row for row in SETTING_ROWS.rows()}


def conversion_tolerance() -> Row:
    """Return the figure that the diagnosis of a series check takes beside the check's own columns."""
    return {"conversion_tolerance": settings_by_kind()[CONVERTER]["tolerance"]}


INSTRUMENT_ROWS = RowSource(
    Instrument,
    same("id", *(column.name for column in DETAILS)) | {"instrument": "serial", "dso": text("state__stock__code")},
    order=("serial",),
)


def _own_status(day: date) -> dict[str, Any]:
    return {
        "status": status_of(
            day,
            When(state__placement__station__closed_on__lte=day, then=Value(Status.CLOSED.value)),
            When(state__failed=True, then=Value(FAILED)),
            When(Q(~Q(kind=STANDARD), state__placement=None), then=Value(IN_STOCK)),
            When(state__due=None, then=Value(Status.INCOMPLETE.value)),
            due="state__due",
        ),
        "keeper": Coalesce(*(f"{path}__code" for path in keeper_paths()), Value(""), output_field=CharField()),
    }


def _drop_idle_dates(rows: list[Row]) -> None:
    for row in rows:
        if row["status"] in (IN_STOCK, Status.CLOSED):
            row["due"] = None


# With where each stands today, and its state.
STATE_ROWS = INSTRUMENT_ROWS.plus(
    **same("status", "keeper"),
    **{name: f"state__{name}" for name in ("due", "reason", "placement_id", "test_id")},
    station=text("state__placement__station__code"),
    name=text("state__placement__station__name"),
    line=text("state__placement__line__name"),
).but(annotations=lambda: _own_status(today()), finish=_drop_idle_dates, reusable=True, tally=count_instruments)

PLACEMENT_ROWS = RowSource(
    InstrumentPlacement,
    same("id", "instrument_id", "removed_on", "serves_gos", "remark", "author", "removal_author")
    | rough("installed_on")
    | {"instrument": "instrument__serial", "kind": "instrument__kind"}
    | {"station": "station__code", "line": text("line__name")},
    order=(F("removed_on").desc(nulls_first=True), "-id"),
)

_STANDARDS = {
    f"{column.name}{suffix}": path
    for column in STANDARDS_USED
    for suffix, path in (
        ("", text(f"{column.name}__serial")),
        ("_wrong_from", f"{column.name}__wrong_from"),
        ("_wrong_until", f"{column.name}__wrong_until"),
    )
}


def _add_why_not_counted(rows: list[Row]) -> None:
    for row in rows:
        row["not_counted"] = None if row["voided"] else wrong_standard(row)


TEST_ROWS = RowSource(
    InstrumentTest,
    same("id", "instrument_id", *INSTRUMENT_TESTS.by_name, "author", "issued", "voided", "void_reason")
    | rough("date")
    | {"instrument": "instrument__serial", "kind": "instrument__kind"}
    | _STANDARDS,
    order=("-date", "-id"),
    finish=_add_why_not_counted,
)
# What decides due dates.
COUNTED_TESTS = TEST_ROWS.only("id", "instrument_id", "date", "verdict", *_STANDARDS).but(
    where=lambda: COUNTS, finish=None, order=()
)


def _where_tested() -> dict[str, Any]:
    placed = Q(installed_on=None) | Q(installed_on__lte=OuterRef("date"))
    there = Q(removed_on=None) | Q(removed_on__gte=OuterRef("date"))
    own = InstrumentPlacement.objects.filter(placed, there, instrument=OuterRef("instrument"))
    placements = own.order_by(*PLACEMENT_ROWS.order)
    return {"station": Coalesce(Subquery(placements.values("station__code")[:1]), Value(""), output_field=CharField())}


# With the station where the instrument stood on that day, if the viewer sees that.
PLACED_TEST_ROWS = TEST_ROWS.plus(station="station").but(annotations=_where_tested, reusable=True, tally=count_tests)


def _add_error_as_found(rows: list[Row]) -> None:
    for row in rows:
        error = worst_error(judged_points(row, stages_of(row["kind"])[0].name))
        row["found"] = None if error is None else say("{value} {unit}", value=error, unit=unit_of(row["kind"]))


JUDGED_TEST_ROWS = TEST_ROWS.finished_by(_add_error_as_found)


def relied_on(standard: int) -> Q:
    return Q(standard=standard) | Q(second_standard=standard)


def is_due_on(day: date, path: str = "") -> Q:
    """Match the states of the instruments that stand at a station in use, and have a due date."""
    has_date = Q(**{f"{path}placement__isnull": False, f"{path}due__isnull": False})
    return has_date & in_use_on(day, f"{path}station__")


@lru_cache(maxsize=8)
def due_tests(day: date) -> RowSource:
    """Return today's due tests under the names of `DUE_ROWS`. `id` is the instrument's."""
    return RowSource(
        InstrumentState,
        AT_STATION
        | same("kind", "due", "status", "reason")
        | {"meter_id": Value(None, IntegerField()), "serial": "instrument__serial", "subject": "instrument__serial"}
        | {"id": "instrument", "line": text("placement__line__name"), "station_id": "station"},
        order=("due", "station__code", "instrument"),
        where=lambda: is_due_on(day),
        annotations=lambda: {
            "kind": Value(INSTRUMENT_TEST),
            "status": status_of(day, When(failed=True, then=Value(Status.OVERDUE.value))),
        },
        reusable=True,
        tally=tally_due_tests,
    )


_ON_A_DAY = PLACEMENT_ROWS.plus(
    **AT_STATION,
    **same("station_id", "station__search_text", "station__region"),
    interval="instrument__interval",
    owner="instrument__owner",
).but(order=("station__code", "line__name", "instrument__kind"))


def standing_on(day: date, *where: Q) -> list[Row]:
    """Return the placements that stood on any day at a station in use, each with its instrument's `next` test."""
    standing = [row for row in _ON_A_DAY.rows(in_use_on(day, "station__"), *where) if stands_on(row, day)]
    ids, settings = {row["instrument_id"] for row in standing}, settings_by_kind()
    # An interval runs from the first placement, which may have been at a station that the viewer does not see.
    with unscoped():
        placements = group(PLACEMENT_ROWS.rows_in("instrument", ids), lambda row: row["instrument_id"])
    tests = group(COUNTED_TESTS.rows_in("instrument", ids), lambda row: row["instrument_id"])
    for row in standing:
        own, months = row["instrument_id"], row["interval"] or settings[row["kind"]]["interval"]
        row["next"] = next_test(months, placements[own], tests[own], day)
    return standing


def tests_due_on(day: date) -> list[Row]:
    """Return the rows of `due_tests` for any day, ignoring what was done after it."""
    return [
        row
        | {"id": row["instrument_id"], "kind": INSTRUMENT_TEST, "meter_id": None}
        | {"serial": row["instrument"], "subject": row["instrument"]}
        | {
            "due": due,
            "status": Status.OVERDUE.value if row["next"].failed else status_on(day, due),
            "reason": row["next"].reason,
        }
        for row in standing_on(day)
        if (due := row["next"].date)
    ]
