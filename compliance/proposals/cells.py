"""How proposals and their effects are shown."""

from html import escape

from django.utils.safestring import SafeString

from common.messages import Message, Translator, say
from common.status import OBLIGATION_STATUSES
from common.status import STATUSES as STATION_STATUSES
from compliance.assessments.effects import Effect
from compliance.cells import COST_COLUMNS, WORK
from compliance.proposals.models import State
from compliance.proposals.queries import STATUSES
from core.parties.cells import DSO
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.cells import ListColumn, badge, table, url, without
from core.ui.rows import Row
from stations.cells import STATION, station_link

# Beyond so many rows, a table of effects gives only their number.
LISTED = 500

Part = tuple[Message, SafeString]

_LOOKS: dict[str, str] = {State.CONFIRMED: "ok", State.REJECTED: "refused"}
_BEARERS = SIDE.labels | {"": say("Unallocated")}


def _status(row: Row, words: Translator) -> str:
    return badge(_LOOKS.get(row["status"]) or row["status"], STATUS.text(row, words))


def _station_if_ours(row: Row) -> str | None:
    return station_link(row) if current_viewer().acts_for(row["current_dso_id"]) else None


def _tick(row: Row, words: Translator) -> str:
    label = words(say("Series check of {date} at station {station}", date=row["date"], station=row["station"]))
    return f'<input type="checkbox" form="ticked" name="id" value="{row["id"]}" aria-label="{escape(label)}">'


STATUS = ListColumn("status", say("Status"), STATUSES, html=_status)
TICK = ListColumn("action", say("Choose"), sort="", html=_tick, exported=False)
AT_STATION = ListColumn("station", say("Station"), link=_station_if_ours, style="code")
WHAT = (
    ListColumn("fact", say("Fact"), link=lambda row: url("proposal", row["id"]), sort=""),
    ListColumn("old_value", say("Old value"), sort=""),
    ListColumn("new_value", say("New value"), sort=""),
)
WHO = (ListColumn("proposed_at", say("Proposed on"), style="date"), ListColumn("proposed_by", say("Proposed by")))
OUTCOME = (
    ListColumn("decided_at", say("Dealt with on"), style="date", on_page=False),
    ListColumn("decided_by", say("Dealt with by"), on_page=False),
    ListColumn("reason", say("Reason"), on_page=False),
)
COLUMNS = (AT_STATION, *WHAT, STATUS, DSO, *WHO, ListColumn("file", say("File"), on_page=False), *OUTCOME)

_STATUS_COLUMNS = (
    STATION,
    ListColumn("before", say("Before"), STATION_STATUSES, style="status"),
    ListColumn("after", say("After"), STATION_STATUSES, style="status"),
)
_DUE_COLUMNS = (
    STATION,
    WORK,
    ListColumn("serial", say("Meter"), style="code"),
    ListColumn("before", say("Before"), {None: say("Not due")}, style="date"),
    ListColumn("after", say("After"), {None: say("Not due")}, style="date"),
    ListColumn("status", say("Status"), OBLIGATION_STATUSES, style="status"),
)
COSTS = without(COST_COLUMNS, "paid_by", "borne_by", "reason", "action")
_BEARER_COLUMNS = (*COSTS, ListColumn("before", say("Before"), _BEARERS), ListColumn("after", say("After"), _BEARERS))


def part(
    title: Message, columns: tuple[ListColumn, ...] | list[ListColumn], rows: list[Row], words: Translator
) -> list[Part]:
    """Return a titled table as a list of one part, or an empty list if there are no rows."""
    if len(rows) > LISTED:
        title = say("{title}: the first {listed} of {number}", title=title, listed=LISTED, number=len(rows))
    return [(title, table(columns, rows[:LISTED], words))] if rows else []


def effect_parts(effect: Effect, words: Translator, unchanged_too: bool = False) -> list[Part]:
    statuses, due = (
        [row for row in rows if unchanged_too or row["before"] != row["after"]]
        for rows in (effect.statuses, effect.due)
    )
    return [
        *part(say("Status on {date}", date=effect.day), _STATUS_COLUMNS, statuses, words),
        *part(say("Due dates"), _DUE_COLUMNS, due, words),
        *part(say("Costs that get another bearer"), _BEARER_COLUMNS, effect.costs, words),
    ]


def no_effect(effect: Effect) -> list[Message]:
    return [
        *([] if effect.moves_a_date else [say("No status or due date changes.")]),
        *([] if effect.costs else [say("No recorded cost gets another bearer.")]),
    ]
