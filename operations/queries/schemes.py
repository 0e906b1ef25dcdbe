"""Operating schemes, their set points and their problems as rows."""

from django.db.models import Exists, OuterRef

from core.ui.rows import Row, RowSource, same
from operations.models import Scheme, SchemeProblem, SetPoints
from operations.models.schemes import UNSETTLED
from operations.queries.stations import STATION_LOOKUPS
from operations.rules import SPECIAL_ABOVE_BAR


def _flag(rows: list[Row]) -> None:
    for row in rows:
        row["special_case"] = row["mop"] > SPECIAL_ABOVE_BAR


def _mark_settled(rows: list[Row]) -> None:
    for row in rows:
        row["settled"] = bool(row["tso_agreed_at"] and row["dso_agreed_at"])


SCHEME_ROWS = RowSource(
    Scheme,
    STATION_LOOKUPS | same("mop", "top", "mip", "requested_at", "open_problem"),
    order=("station__code", "id"),
    finish=_flag,
    annotations=lambda: {"open_problem": Exists(SchemeProblem.objects.filter(UNSETTLED, scheme=OuterRef("pk")))},
    reusable=True,
)
SET_POINT_ROWS = RowSource(
    SetPoints,
    STATION_LOOKUPS | same("scheme", "number", "settings", "set_at", "shared_at"),
    order=("scheme", "-number"),
)
PROBLEM_ROWS = RowSource(
    SchemeProblem,
    STATION_LOOKUPS | same("scheme", "sender", "problem", "raised_at", "solution", "tso_agreed_at", "dso_agreed_at"),
    order=("-id",),
    finish=_mark_settled,
)
