"""Proposals and declared series checks as rows under their public names."""

from typing import Any

from django.db.models import Case, F, Func, IntegerField, OuterRef, QuerySet, Subquery, Value, When

from accounts.queries import add_user_labels, user_lookups
from common.messages import say
from compliance.columns import SERIES_CHECKS
from compliance.models.series import DECLARED
from compliance.proposals.models import STILL_WAITS, Proposal, State, amendment_from
from compliance.queries import SERIES_CHECK_ROWS
from core.parties.models import Party
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from stations.amendments import SUBJECTS
from stations.columns import STATION

# The most proposals or checks that are decided in one step.
AT_ONCE = 2_000

LAPSED = "lapsed"
STATUSES: dict[str, Any] = dict(State.choices) | {LAPSED: say("Lapsed")}
FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    BY_DSO,
    Filter("subject", say("About"), choices=SUBJECTS),
    Filter.on(STATION),
)
SEARCH = ("station", "file")
DECLARED_FILTERS = (BY_DSO, Filter.on(STATION), Filter.on(SERIES_CHECKS["verdict"]), *Filter.period("date"))
DECLARED_SEARCH = ("station__search_text", "serial_a", "serial_b", "reference")

_PUBLIC = (
    *("id", "station", "dso", "subject", "about", "old", "new", "description", "status", "file"),
    *("proposed_by", "proposed_at", "decided_by", "decided_at", "reason"),
)
_STATUS = Case(When(STILL_WAITS, "state"), When(state=State.WAITING, then=Value(LAPSED)), default="state")
_COUNT = Func(F("pk"), function="COUNT", output_field=IntegerField())


def _finish(rows: list[Row]) -> None:
    add_user_labels(rows, "proposed_by", "decided_by")
    for row in rows:
        amendment = amendment_from(row["subject"], row["about"], row["old"], row["new"])
        row |= {
            "fact": amendment.fact,
            "old_value": amendment.worded(amendment.old),
            "new_value": amendment.worded(amendment.new),
            "description": amendment.in_words,
        }


PROPOSAL_ROWS = RowSource(
    Proposal,
    same("id", "subject", "about", "old", "new", "status", "file", "proposed_at", "decided_at", "reason")
    | {"station": "station__code", "current_dso_id": "station__current_dso"}
    | {"dso": "dso__code", "dso_name": "dso__name"}
    | user_lookups("proposed_by", "proposed_by")
    | user_lookups("decided_by", "decided_by"),
    order=(F("decided_at").desc(nulls_first=True), "-id"),
    finish=_finish,
    annotations=lambda: {"status": _STATUS},
    reusable=True,
)
DECLARED_ROWS = SERIES_CHECK_ROWS.plus(dso="station__current_dso__code", dso_name="station__current_dso__name").but(
    where=lambda: DECLARED, reusable=True
)

# For a query of stations, which is scoped itself: how many proposals of today's DSO wait at each.
WAITING_AT_STATION = Subquery(
    Proposal._base_manager.filter(station=OuterRef("pk"), dso=OuterRef("current_dso"), state=State.WAITING).values_list(
        _COUNT
    )
)


def stored() -> QuerySet[Proposal]:
    return Proposal.objects.select_related("station").order_by("station__code", "pk")


def waiting_of(dso: Party) -> list[Proposal]:
    return list(stored().filter(STILL_WAITS, dso=dso)[:AT_ONCE])


def waiting_rows(**lookup: Any) -> list[Row]:
    return [{name: row[name] for name in _PUBLIC} for row in PROPOSAL_ROWS.rows(STILL_WAITS, **lookup)]
