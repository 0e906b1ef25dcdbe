from django.http import HttpRequest, HttpResponse

from common.messages import Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.listing import Listing
from core.ui.rows import Row
from metering.queries import sequences

_BADGES = {"gap": "error", "repeat": "warning"}


def _kind(row: Row, words: Translator) -> str:
    return badge(_BADGES[row["kind"]], words(sequences.KINDS[row["kind"]]))


GAPS = Listing(
    "sequence-gaps",
    say("Gaps in sequence numbers"),
    sequences.GAP_ROWS,
    (
        ListColumn("kind", say("Kind"), sequences.KINDS, html=_kind),
        ListColumn("first", say("First number")),
        ListColumn("last", say("Last number")),
        ListColumn("count", say("Files"), style="number"),
        ListColumn("sender", say("Sender")),
        ListColumn("receiver", say("Receiver")),
        ListColumn("received_at", say("Seen on"), style="date", link=lambda row: url("file", row["file_id"])),
        # The name is too long for the page, where it would only repeat the other columns.
        ListColumn("file", say("File"), on_page=False),
    ),
    empty=say("No NPS file is missing or repeated. Load new files under Files: a gap will show here."),
    filters=sequences.FILTERS,
    search=sequences.SEARCH,
)


def gaps(request: HttpRequest) -> HttpResponse:
    intro = say("Each NPS file has the next number in its name. Ask the sender for a missing file, and load it.")
    return GAPS.respond(request, intro=intro)
