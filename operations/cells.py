"""How notices, visits, schemes, forecasts and inspections are shown, on their own lists and on other pages."""

from collections.abc import Callable
from dataclasses import replace
from html import escape

from django.utils import timezone

from common.messages import Message, Translator, say
from core.parties.cells import DSO
from core.parties.columns import SIDE
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, action, badge, url
from core.ui.rows import Row
from operations import columns, kinds
from operations.queries import delivery, forecasts, inspections, notices, overview, visits
from operations.rules import SPECIAL_ABOVE_BAR, forgotten_by
from stations.cells import NAME, station_link

# The badges of the shared stylesheet that these statuses borrow.
_TONES = {
    **dict.fromkeys(("awaiting", "offered", "on_site", "missing"), "open"),
    **dict.fromkeys(("declined", "forgotten", "above_capacity"), "error"),
    "planned": "issued",
    "in_progress": "ok",
    "given": "ok",
    "cancelled": "voided",
}
_URGENT, _OVERLAP, _UNTOLD, _LATE = say("Urgent"), say("Overlap"), say("Nobody told"), say("Late")
_SIGN_OUT, _NOT_AGREED = say("Sign the visitor out"), say("Not agreed")


def is_own(side: str) -> bool:
    """Return whether the viewer writes for that side."""
    viewer = current_viewer()
    return viewer.can_write and side_of(viewer) == side


def _status(labels: dict[str, Message], marks: Callable[[Row], dict[Message, bool]] = lambda row: {}) -> ListColumn:
    def html(row: Row, words: Translator) -> str:
        status: str = row["status"]
        own = badge(_TONES.get(status, status), words(labels[status]))
        return " ".join([own, *(badge("warning", words(mark)) for mark, applies in marks(row).items() if applies)])

    return ListColumn("status", say("Status"), labels, html=html)


def _still_ours(row: Row) -> str | None:
    return station_link(row) if current_viewer().acts_for(row["keeper_id"]) else None


STATION = ListColumn("station", say("Station"), link=_still_ours, style="code")
_OWN_STATION = replace(STATION, link=station_link)
SENDER = ListColumn("sender", say("Sent by"), SIDE.labels)

NOTICE_STATUS = _status(
    notices.STATUSES,
    lambda row: {
        _URGENT: row["urgent"],
        _OVERLAP: bool(row["overlaps"]),
        _UNTOLD: delivery.is_untold(row) or bool(row["urgent"] and row["alarm"]),
    },
)
NOTICE_COLUMNS = (
    ListColumn.of(kinds.KIND, link=lambda row: url("notice", row["id"])),
    NOTICE_STATUS,
    ListColumn.of(kinds.STARTS),
    ListColumn.of(kinds.ENDS),
    STATION,
    replace(NAME, html=lambda row, words: escape(row["name"] or row["place"])),
    DSO,
    SENDER,
    ListColumn.of(kinds.PLACE, on_page=False),
    ListColumn.of(kinds.DESCRIPTION, on_page=False),
)


def _visitor(row: Row, words: Translator) -> str:
    about = "".join(f"<br><small>{escape(row[name])}</small>" for name in ("mobile", "purpose") if row[name])
    return f"<span>{escape(row['visitor'])}{about}</span>"


VISIT_COLUMNS = (
    ListColumn.of(columns.VISITOR, html=_visitor),
    _status(visits.STATUSES),
    STATION,
    NAME,
    DSO,
    SENDER,
    ListColumn.of(columns.ENTERED_AT, style=""),
    ListColumn.of(columns.LEFT_AT, style=""),
    ListColumn.of(columns.MOBILE, on_page=False),
    ListColumn.of(columns.PURPOSE, on_page=False),
    ListColumn("voucher", say("Vouched for by"), on_page=False),
    action(
        _SIGN_OUT, lambda row: url("visit-end", row["id"]) if is_own(row["sender"]) and not row["left_at"] else None
    ),
)


def _scheme_marks(row: Row, words: Translator) -> str:
    marks = {
        say("Above {bar} bar", bar=SPECIAL_ABOVE_BAR): row["special_case"],
        overview.LABELS[overview.REQUEST]: row["requested_at"],
        say("Open problem"): row["open_problem"],
    }
    return " ".join(badge("warning", words(mark)) for mark, applies in marks.items() if applies)


SCHEME_FACTS = (
    *map(ListColumn.of, columns.PRESSURES),
    ListColumn("open_problem", say("Needs attention"), html=_scheme_marks, sort="", exported=False),
)
SCHEME_COLUMNS = (replace(STATION, link=lambda row: url("scheme", row["id"])), NAME, DSO, *SCHEME_FACTS)
SET_POINT_COLUMNS = (
    ListColumn("number", say("Version")),
    ListColumn("set_at", say("Recorded at"), style="date"),
    ListColumn.of(columns.SETTINGS, style="prose lines"),
    ListColumn("shared_at", say("Shared at"), style="date"),
)

FORECAST_COLUMNS = (
    _OWN_STATION,
    NAME,
    DSO,
    ListColumn.of(columns.YEAR, sort=""),
    _status(forecasts.STATUSES, lambda row: {_LATE: row["late"]}),
    ListColumn.of(columns.PEAK),
    ListColumn("capacity", say("Capacity"), style="number"),
    ListColumn.of(columns.VOLUME),
    ListColumn("given_on", say("Given on"), style="date"),
    ListColumn.of(columns.OUTLOOK, style="lines", sort=""),
)

INSPECTION_STATUS = _status(inspections.STATUSES)
INSPECTION_COLUMNS = (
    ListColumn.of(columns.TITLE, link=lambda row: url("inspection", row["id"])),
    INSPECTION_STATUS,
    DUE,
    _OWN_STATION,
    NAME,
    DSO,
    ListColumn("owner", say("Owner"), SIDE.labels),
    ListColumn.of(columns.MONTHS),
    ListColumn("last_done", say("Last done on"), style="date"),
)


def overview_link(row: Row) -> str:
    if row["kind"] == overview.VISIT:
        return f"{url('visits')}?status=on_site,forgotten"
    return url("notice" if row["kind"] in kinds.KINDS else "scheme", row["id"])


def _overview_remark(row: Row, words: Translator) -> str:
    parts = [escape(row["subject"])]
    if row["kind"] == overview.VISIT:
        status = "forgotten" if row["starts_at"] <= forgotten_by(timezone.now()) else "on_site"
        parts.append(badge(_TONES[status], words(visits.STATUSES[status])))
        if is_own(row["sender"]):
            parts.append(f'<a href="{url("visit-end", row["id"])}">{escape(words(_SIGN_OUT))}</a>')
    elif row["awaits"] and row["kind"] in kinds.KINDS:
        label = _NOT_AGREED if row["awaits"] == row["sender"] else notices.STATUSES["awaiting"]
        parts.append(badge(_TONES["awaiting"], words(label)))
    return " ".join(filter(None, parts))


# For the rows of `operations.queries.overview`.
GOING_ON_COLUMNS = (
    ListColumn("kind", say("Notice"), overview.LABELS, link=overview_link),
    ListColumn.of(kinds.STARTS),
    ListColumn.of(kinds.ENDS),
    SENDER,
    ListColumn("subject", say("Remark"), html=_overview_remark),
)
