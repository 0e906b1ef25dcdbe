"""The assessments of new installations against Synergrid's general rules, and what a station's page says of them."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Exists, OuterRef

from common.dates import add_years
from common.messages import Message, say
from compliance.columns.conformity import CONFORMITY, DOES_NOT_CONFORM
from compliance.models import Conformity
from core.ui.rows import Row, RowSource, same, text
from stations.queries import AT_STATION

_LATER = Conformity._base_manager.filter(
    station=OuterRef("station"),
    author=OuterRef("author"),
    installation__iexact=OuterRef("installation"),
    date__gt=OuterRef("date"),
)
CONFORMITY_ROWS = RowSource(
    Conformity,
    AT_STATION
    | same("id", "author", "evidence", "superseded", *(column.name for column in CONFORMITY))
    | {"evidence_name": text("evidence__name")},
    order=("-date", "-id"),
    annotations=lambda: {"superseded": Exists(_LATER)},
    reusable=True,
)
# What `conformity_notice` reads, beyond a station's row.
ABOUT_CONFORMITY = {"is_assessed": Exists(Conformity._base_manager.filter(station=OuterRef("pk")))}


def conformity_notice(station: Row, placements: list[Row], years: Iterable[int], day: date) -> Message | None:
    """Warn of an installation that does not conform, or of a new station without an assessment.

    A station is new if all its meters came within a year, and `years` show no volume from before.
    """
    if station["is_assessed"]:
        failing = CONFORMITY_ROWS.rows(station=station["id"], result=DOES_NOT_CONFORM, superseded=False, limit=1)
        if not failing:
            return None
        return say(
            "This does not conform to Synergrid’s rules: {installation}.", installation=failing[0]["installation"]
        )
    since = add_years(day, -1)
    is_new = placements and all((row["installed_on"] or date.min) > since for row in placements)
    if is_new and all(year >= since.year for year in years):
        return say("This station looks new. Record whether it conforms to Synergrid’s rules (annex 2, §3).")
    return None
