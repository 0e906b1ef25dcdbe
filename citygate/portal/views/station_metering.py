"""What the hourly data adds to a station's page. A station without any costs no query."""

from typing import Any

from django.db.models import Exists, OuterRef

from common.messages import Translator
from compliance.models import SeriesCheck
from compliance.queries.estimate import energy_in_doubt
from compliance.queries.volumes import MEASURED_ROWS
from compliance.runs.cells import RUN_COLUMNS
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING
from compliance.views.runs import run_columns
from core.ui.cells import table, without
from core.ui.rows import Row
from metering.models import Flag, MeasuredYear, Point, SeriesRun
from metering.views.flags import flags_table

LATEST = 5

HAS_DATA = {
    name: Exists(model._base_manager.filter(station=OuterRef("pk")))
    for name, model in (
        ("has_points", Point),
        ("has_years", MeasuredYear),
        ("has_runs", SeriesRun),
        ("has_flags", Flag),
    )
}


def measured_years(station: Row) -> list[Row]:
    return MEASURED_ROWS.rows(station=station["id"]) if station["has_years"] else []


def metering_context(station: Row, cases: list[Row], words: Translator) -> dict[str, Any]:
    runs = RUN_ROWS.rows(station=station["id"], state__in=PENDING, limit=LATEST + 1) if station["has_runs"] else []
    failed = SeriesCheck.objects.in_bulk([each["id"] for each in cases]) if cases and station["has_points"] else {}
    return {
        "cases": [each | {"estimate": energy_in_doubt(failed[each["id"]]) if failed else None} for each in cases],
        "runs": table(run_columns(*without(RUN_COLUMNS, "station")), runs[:LATEST], words),
        "more_runs": len(runs) > LATEST,
        "flags": flags_table(station["id"], words) if station["has_flags"] else "",
    }
