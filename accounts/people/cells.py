"""The list columns for users and their requests."""

from collections.abc import Mapping
from html import escape

from accounts.people import columns
from accounts.people.queries import FACTORS, USER_STATUSES
from common.messages import Message, Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from formats.tables.addresses import readable

_TONES = {
    **dict.fromkeys(("active", "granted", "answered"), "ok"),
    **dict.fromkeys(("invited", "expired", "locked", "open"), "warning"),
    **dict.fromkeys(("blocked", "declined"), "refused"),
}


def status(labels: Mapping[str, Message], sort: str | None = None) -> ListColumn:
    def html(row: Row, words: Translator) -> str:
        return badge(_TONES.get(row["status"], "closed"), words(labels[row["status"]]))

    return ListColumn("status", say("Status"), labels=labels, html=html, sort=sort)


NAME = ListColumn.of(columns.NAME, link=lambda row: None if row["status"] == "removed" else url("user", row["id"]))
EMAIL, ROLE, LANGUAGE = map(ListColumn.of, (columns.EMAIL, columns.ROLE, columns.LANGUAGE))
MOBILE = ListColumn.of(columns.MOBILE, style="code", html=lambda row, words: escape(readable(row["mobile"])))
PARTY = ListColumn("party_name", say("Party"))
STATUS = status(USER_STATUSES)
LAST_SIGN_IN = ListColumn("last_login", say("Last sign-in"), style="date")
FACTOR = ListColumn("second_factor", say("Second factor"), labels=FACTORS)
CALENDAR_LINK = ListColumn("calendar_link", say("Calendar link"))
TOKEN = (
    ListColumn("name", say("API token")),
    ListColumn("read_only", say("Read only")),
    ListColumn("expires_on", say("Valid until"), style="date"),
    ListColumn("used_at", say("Last used"), style="date"),
)
BLOCK = (
    ListColumn("at", say("Blocked on"), style="date"),
    ListColumn.of(columns.GROUND),
    ListColumn.of(columns.NOTE),
    ListColumn("lifted_at", say("Unblocked on"), style="date"),
)
