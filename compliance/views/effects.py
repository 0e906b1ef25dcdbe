"""Renders the due dates before and after a change, for a form's preview."""

from html import escape

from django.utils.safestring import SafeString

from common.messages import Message, say
from common.status import OBLIGATION_STATUSES
from compliance.cells import STATION_STATUS, WORK
from core.ui.blocks import as_html
from core.ui.cells import ListColumn, table
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.pdf import Block, Heading, Paragraph

_EFFECT = (
    WORK,
    ListColumn("serial", say("Meter"), style="code"),
    ListColumn("before", say("Present due date"), style="date"),
    ListColumn("after", say("New due date"), style="date"),
    ListColumn("status", say("Status"), OBLIGATION_STATUSES, style="status"),
)


def effect_table(rows: list[Row], warnings: list[Message], otherwise: Message) -> SafeString:
    words = get_translator()
    blocks: list[Block] = [Heading(words(say("Effect on the due dates")))]
    blocks += (Paragraph(words(each), "warning") for each in warnings)
    return as_html(blocks) + (table(_EFFECT, _dashed(rows), words) or as_html([Paragraph(words(otherwise))]))


def dry_run_tables(stations: list[Row]) -> SafeString:
    """Render each station's status and due dates from the rows of `preview_changes`."""
    words = get_translator()

    def status(row: Row, when: str) -> str:
        own = {"status": row[when], "in_doubt": row[f"in_doubt_{when}"]}
        return STATION_STATUS.content(own, words) if row[when] else "–"

    parts = []
    for row in stations:
        name = escape(words(say("Station {code}", code=row["station"])))
        parts.append(f"<p><strong>{name}</strong> {status(row, 'before')} → {status(row, 'after')}</p>")
        parts.append(table((WORK, ListColumn("line", say("Line")), *_EFFECT[1:]), _dashed(row["due"]), words))
    return SafeString("".join(parts)) or as_html([Paragraph(words(say("No status or due date changes today.")))])


def _dashed(rows: list[Row]) -> list[Row]:
    return [row | {name: row[name] or "–" for name in ("before", "after")} for row in rows]
