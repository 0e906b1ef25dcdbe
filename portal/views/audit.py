from html import escape

from django.http import HttpRequest, HttpResponse

from common.messages import Wording, say
from parties.audit.reading import in_words, subject_name
from parties.models.audit import Action
from portal.history import ACTIONS, AUDIT_FILTERS, AUDIT_ROWS, CHANNELS
from ui.cells import Shown
from ui.listing import Listing
from ui.rows import Row
from ui.wording import wording


def _in_words(rows: list[Row]) -> None:
    assert AUDIT_ROWS.finish
    AUDIT_ROWS.finish(rows)
    words = wording()
    names = {kind: subject_name(kind) for kind in {row["type"] for row in rows}}
    for row in rows:
        changes = in_words(row["type"], row["changes"], words)
        if row["action"] == Action.CHANGE:
            lines = [f"{each.label}: {each.old or '–'} → {each.new or '–'}" for each in changes]
        else:
            lines = [f"{each.label}: {each.new or each.old}" for each in changes]
        who = f"{row['user']} ({row['party']})" if row["user"] else row["party"]
        row |= {"who": who, "record": f"{names[row['type']]} {row['label']}", "changes": "\n".join(lines)}


def _through(row: Row, words: Wording) -> str:
    return escape(str(CHANNELS[row["channel"]])) + (f"<br>{escape(row['file'])}" if row["file"] else "")


_AUDIT = Listing(
    "audit",
    say("Audit trail"),
    AUDIT_ROWS.but(finish=_in_words),
    (
        Shown("at", say("Time"), style="date", sort="id"),
        Shown("who", say("Who"), sort=""),
        Shown("channel", say("Through"), CHANNELS, html=_through),
        Shown("action", say("Action"), ACTIONS),
        Shown("record", say("Record"), sort=""),
        Shown("changes", say("Changes"), style="prose lines", sort=""),
    ),
    empty=say("Nothing has been changed yet."),
    filters=AUDIT_FILTERS,
    search=("label",),
)


def audit_trail(request: HttpRequest) -> HttpResponse:
    return _AUDIT.respond(request)
