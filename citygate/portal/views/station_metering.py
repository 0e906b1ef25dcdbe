"""What the hourly data adds to a station's page. A station without any costs no query."""

from typing import Any

from django.db.models import Exists, OuterRef

from common.messages import Translator
from compliance.energy.models import Correction
from compliance.models import SeriesCheck
from compliance.queries.estimate import energy_in_doubt
from compliance.queries.volumes import MEASURED_ROWS
from compliance.runs.cells import RUN_COLUMNS
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING
from compliance.views.runs import run_columns
from core.ui.cells import table, without
from core.ui.rows import Row
from metering.adjustments import years_with_corrected_volume
from metering.models import Adjustment, Flag, MeasuredYear, Point, SeriesRun
from metering.views.flags import flags_table

LATEST = 5

HAS_DATA = {
    name: Exists(model._base_manager.filter(station=OuterRef("pk")))
    for name, model in (
        ("has_points", Point),
        ("has_years", MeasuredYear),
        ("has_runs", SeriesRun),
        ("has_flags", Flag),
        ("has_adjustments", Adjustment),
    )
}


def measured_years(station: Row) -> list[Row]:
    rows = MEASURED_ROWS.rows(station=station["id"]) if station["has_years"] else []
    corrected = years_with_corrected_volume(station["id"]) if station["has_adjustments"] else set()
    return [row | {"corrected": row["year"] in corrected} for row in rows]


def metering_context(station: Row, cases: list[Row], words: Translator) -> dict[str, Any]:
    runs = RUN_ROWS.rows(station=station["id"], state__in=PENDING, limit=LATEST + 1) if station["has_runs"] else []
    uncorrected = SeriesCheck.objects.exclude(Exists(Correction.objects.filter(series_check=OuterRef("pk"))))
    failed = uncorrected.in_bulk([each["id"] for each in cases]) if cases and station["has_points"] else {}
    estimates = {pk: energy_in_doubt(check) for pk, check in failed.items()}
    return {
        "cases": [each | {"estimate": estimates.get(each["id"])} for each in cases],
        "runs": table(run_columns(*without(RUN_COLUMNS, "station")), runs[:LATEST], words),
        "more_runs": len(runs) > LATEST,
        "flags": flags_table(station["id"], words) if station["has_flags"] else "",
    }
