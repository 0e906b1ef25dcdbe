"""A station's annual volumes, and what they say about its scope."""

from common.dates import today
from common.messages import Message
from compliance.queries.volumes import MEASURED_ROWS
from compliance.register.facts import measured_from
from compliance.rules import reasons
from core.ui.rows import Row
from metering.adjustments import years_with_corrected_volume
from stations.queries import VOLUME_ROWS

_ENTERED = VOLUME_ROWS.only("id", "year", "volume").but(order=("-year",))


def volumes_at(station: Row) -> tuple[list[Row], list[Row]]:
    """Return the volumes that were entered, and those from the hourly data."""
    measured = MEASURED_ROWS.rows(station=station["id"])
    corrected = years_with_corrected_volume(station["id"]) if measured else set()
    return _ENTERED.rows(station=station["id"]), [row | {"corrected": row["year"] in corrected} for row in measured]


def why_in_scope(station: Row, entered: list[Row], measured: list[Row]) -> Message | None:
    typed, data = {row["year"]: row["volume"] for row in entered}, {row["year"]: measured_from(row) for row in measured}
    return reasons.scope(station["status"], station["closed_on"], typed, today(), data)
