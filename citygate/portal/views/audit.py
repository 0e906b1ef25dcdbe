from collections.abc import Mapping
from decimal import Decimal
from html import escape

from django.http import HttpRequest, HttpResponse

from citygate.portal.audit.queries import ACTIONS, AUDIT_FILTERS, AUDIT_ROWS, AUDIT_SEARCH, CHANNELS
from common.faults import Refused
from common.messages import Translator, say
from core.audit.display import in_words, subject_name
from core.audit.models import Action
from core.ui.cells import ListColumn, url
from core.ui.i18n import display_value, get_translator
from core.ui.listing import EXPORT_ROWS, Listing
from core.ui.rows import Row
from core.ui.selection import Selection


def _in_words(rows: list[Row]) -> None:
    assert AUDIT_ROWS.finish
    AUDIT_ROWS.finish(rows)
    words = get_translator()
    names = {kind: subject_name(kind) for kind in {row["type"] for row in rows}}
    for row in rows:
        changes = in_words(row["type"], row["changes"], words)
        old = "\n".join(f"{each.label}: {each.old}" for each in changes if each.old)
        new = "\n".join(f"{each.label}: {each.new}" for each in changes if each.new)
        both = new or old
        if row["action"] == Action.CHANGE:
            both = "\n".join(f"{each.label}: {each.old or '–'} → {each.new or '–'}" for each in changes)
        who = f"{row['user']} ({row['party']})" if row["user"] else row["party"]
        record = " ".join(filter(None, (names[row["type"]], row["label"], row["person"])))
        row |= {"who": who, "record": record, "changes": both, "old": old, "new": new}


def _through(row: Row, words: Translator) -> str:
    return escape(display_value(CHANNELS[row["channel"]], words)) + (
        f"<br>{escape(row['file'])}" if row["file"] else ""
    )


def _history(row: Row) -> str | None:
    return f"{url('audit')}?type={row['type']}&record_id={row['record_id']}" if row["record_id"] else None


class _Trail(Listing):
    def as_file(self, query: Mapping[str, str], sortable: Mapping[str, str], kind: str) -> HttpResponse:
        """Export the trail for the API. Unlike the page, this refuses a wrong filter."""
        selection = Selection.read(query, self.filters, self.search, sortable)
        if selection.faults:
            raise Refused(selection.faults)
        if (rows := self._stored(selection)).count() > EXPORT_ROWS:
            limit = Decimal(EXPORT_ROWS)
            raise Refused.because(say("An export holds at most {limit} rows. Narrow the list first.", limit=limit))
        return self._export(rows, kind, get_translator())


TRAIL = _Trail(
    "audit",
    say("Audit trail"),
    AUDIT_ROWS.but(finish=_in_words),
    (
        ListColumn("at", say("Time"), style="date", sort="id"),
        ListColumn("who", say("Who"), sort=""),
        ListColumn("channel", say("Through"), CHANNELS, html=_through),
        ListColumn("file", say("File"), sort="", on_page=False),
        ListColumn("action", say("Action"), ACTIONS),
        ListColumn("record", say("Record"), link=_history, sort=""),
        ListColumn("changes", say("Changes"), style="prose lines", sort="", exported=False),
        ListColumn("old", say("Old values"), sort="", on_page=False),
        ListColumn("new", say("New values"), sort="", on_page=False),
    ),
    empty=say("Nothing has been changed yet."),
    filters=AUDIT_FILTERS,
    search=AUDIT_SEARCH,
)


def audit_trail(request: HttpRequest) -> HttpResponse:
    return TRAIL.respond(request)
