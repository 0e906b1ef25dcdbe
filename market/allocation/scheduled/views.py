from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from common.messages import Message, Translator, say
from core.decorators import only
from core.scope import current_viewer
from core.ui.cells import ListColumn, badge, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from market.allocation.scheduled.queries import DISPATCHES, FILTERS, SEARCH, STATUSES, SUBJECTS, count_held_up

_TITLE = say("Scheduled messages")
_STYLES = {"unsent": "overdue", "incomplete": "warning", "sent": "ok"}


def _finish(rows: list[Row]) -> None:
    assert DISPATCHES.finish
    DISPATCHES.finish(rows)
    words = get_translator()
    for row in rows:
        row["problems"] = " ".join(map(words, row["problems"]))


def _status(row: Row, words: Translator) -> str:
    return badge(_STYLES[row["status"]], words(STATUSES[row["status"]]))


_LIST = Listing(
    "scheduled-messages",
    _TITLE,
    DISPATCHES.but(finish=_finish),
    (
        ListColumn("subject", say("Message"), SUBJECTS),
        ListColumn("period", say("Period"), style="date"),
        ListColumn("to", say("DSO or GOS")),
        ListColumn("due", say("Deadline"), style="date"),
        ListColumn("status", say("Status"), STATUSES, html=_status),
        ListColumn("sent_at", say("Sent"), style="date"),
        ListColumn("problems", say("Reason"), style="prose", sort=""),
    ),
    empty=say("No deadline has come yet. A message shows here from the day on which it is due."),
    filters=FILTERS,
    search=SEARCH,
)


@require_safe
@only(lambda viewer: viewer.is_tso)
def scheduled_messages(request: HttpRequest) -> HttpResponse:
    return _LIST.respond(
        request,
        intro=say(
            "KCFD and INFEED-GCV leave by themselves on the day of their deadline. One whose data is missing is tried "
            "again every ten minutes."
        ),
        related=[(say("Upload a file"), url("files"))],
    )


def links() -> list[tuple[Message, str]]:
    """Return the board's link to the scheduled messages that are held up."""
    if current_viewer().is_tso and (count := count_held_up()):
        return [
            (say("Scheduled messages: {count} not sent", count=count), f"{url('allocation-scheduled')}?status=unsent")
        ]
    return []
