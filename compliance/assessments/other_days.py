"""Calculates the viewer's obligations and statuses for any day, as rows like the stored ones."""

from collections.abc import Iterator
from datetime import date

from compliance.assessments.affected import EVERYTHING, affected_by
from compliance.assessments.fleet import Fleet, status_row
from compliance.rules import Assessment
from core.database import snapshot
from core.scope import current_viewer, unscoped
from core.ui.rows import Row, RowSource
from stations.models import Station
from stations.queries import AT_STATION

_STATIONS = RowSource(
    Station,
    {"id": "id", "station__search_text": "search_text", "station__region": "region"}
    | {name: path.removeprefix("station__") for name, path in AT_STATION.items()},
)


def obligations_on(day: date, station: str = "") -> list[Row]:
    return [
        about | fleet.obligation_row(obligation)
        for fleet, about, assessment in assessed(day, station)
        for obligation in assessment.obligations
    ]


def statuses_on(day: date, station: str = "") -> list[Row]:
    return [about | status_row(assessment) for _fleet, about, assessment in assessed(day, station)]


def assessed(day: date, code: str = "") -> Iterator[tuple[Fleet, Row, Assessment]]:
    """Yield the fleet, the row and the assessment of each station that the viewer sees.

    The fleet holds other DSOs' facts too, so show nothing from it that is not in the assessment.
    """
    with snapshot():
        visible = {row["station"]: row for row in (_STATIONS.rows(code=code) if code else _STATIONS.rows())}
        whole = current_viewer().is_tso and not code
        with unscoped():
            fleet = Fleet(EVERYTHING if whole else affected_by({row["id"] for row in visible.values()}, set()), day)
    for assessment in fleet.assessments:
        if about := visible.get(assessment.station):
            yield fleet, about, assessment
