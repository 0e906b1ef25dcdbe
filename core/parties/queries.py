"""Reads of parties."""

from django.db.models import QuerySet

from common.messages import say
from common.text import fold
from core.parties.columns import DEFAULT_TSO_CODE, DSO, PARTIES, TSO
from core.parties.models import Party
from core.reuse import reuse
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter

PARTY_ROWS = RowSource(
    Party,
    same("id", *PARTIES.by_name)
    | {
        "agreement": text("agreement__reference"),
        "series_interval": text("agreement__series_interval"),
        "corrective_days": "agreement__corrective_days",
    },
    order=("code",),
)


def party_named(name: str) -> Party | None:
    """Find a party by code or by name. `TSO` always names the TSO."""
    parties = list(Party.objects.all())
    known = {fold(DEFAULT_TSO_CODE): party for party in parties if party.role == TSO}
    known |= {fold(party.name): party for party in parties} | {fold(party.code): party for party in parties}
    return known.get(fold(name))


def dso_choices() -> dict[str, str]:
    return dict(reuse(_dsos))


def _dsos() -> QuerySet:
    return Party.objects.filter(role=DSO).order_by("name").values_list("code", "name")


def dso_filter_choices() -> dict[str, str]:
    """Return the DSOs to filter by. A DSO's own users get none."""
    return dso_choices() if current_viewer().is_tso else {}


def hide_other_dsos(rows: list[Row], stand_in: str = "") -> None:
    """Hide other DSOs in rows with `dso` and `dso_id`: who had a station or meter before or after is private."""
    viewer = current_viewer()
    for row in rows:
        if row["dso"] and not viewer.acts_for(row["dso_id"]):
            row["dso"] = row[stand_in] if stand_in else ""


BY_DSO = Filter("dso", say("DSO"), choices=dso_filter_choices)
