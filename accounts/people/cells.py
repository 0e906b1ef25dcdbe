"""How users and requests are shown."""

from collections.abc import Mapping
from html import escape

from accounts.people import columns
from accounts.people.queries import FACTORS, STATUSES
from common.messages import Message, Wording, say
from core.ui.cells import Shown, badge, url
from core.ui.rows import Row
from formats.tables.addresses import readable

_TONES = {
    **dict.fromkeys(("active", "granted", "answered"), "ok"),
    **dict.fromkeys(("invited", "expired", "locked", "open"), "warning"),
    **dict.fromkeys(("blocked", "declined"), "refused"),
}


def status(labels: Mapping[str, Message], sort: str | None = None) -> Shown:
    def html(row: Row, words: Wording) -> str:
        return badge(_TONES.get(row["status"], "closed"), words(labels[row["status"]]))

    return Shown("status", say("Status"), labels=labels, html=html, sort=sort)


NAME = Shown.of(columns.NAME, link=lambda row: None if row["status"] == "removed" else url("user", row["id"]))
EMAIL, ROLE, LANGUAGE = map(Shown.of, (columns.EMAIL, columns.ROLE, columns.LANGUAGE))
MOBILE = Shown.of(columns.MOBILE, style="code", html=lambda row, words: escape(readable(row["mobile"])))
PARTY = Shown("party_name", say("Party"))
STATUS = status(STATUSES)
LAST_SIGN_IN = Shown("last_login", say("Last sign-in"), style="date")
FACTOR = Shown("second_factor", say("Second factor"), labels=FACTORS)
CALENDAR_LINK = Shown("calendar_link", say("Calendar link"))
TOKEN = (
    Shown("name", say("API token")),
    Shown("read_only", say("Read only")),
    Shown("expires_on", say("Valid until"), style="date"),
    Shown("used_at", say("Last used"), style="date"),
)
BLOCK = (
    Shown("at", say("Blocked on"), style="date"),
    Shown.of(columns.GROUND),
    Shown.of(columns.NOTE),
    Shown("lifted_at", say("Unblocked on"), style="date"),
)
