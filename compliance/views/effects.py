"""The due dates before and after a change, as a form shows them."""

from django.utils.safestring import SafeString

from common.messages import Message, say
from compliance.cells import WORK
from compliance.labels import OBLIGATION_STATUSES
from formats.pdf import Block, Heading, Paragraph
from ui.blocks import as_html
from ui.cells import Shown, table
from ui.rows import Row
from ui.wording import wording

_EFFECT = (
    WORK,
    Shown("serial", say("Meter"), style="code"),
    Shown("before", say("Present due date"), style="date"),
    Shown("after", say("New due date"), style="date"),
    Shown("status", say("Status"), OBLIGATION_STATUSES, style="status"),
)


def effect_table(rows: list[Row], warnings: list[Message], otherwise: Message) -> SafeString:
    words = wording()
    shown = [row | {name: row[name] or "–" for name in ("before", "after")} for row in rows]
    blocks: list[Block] = [Heading(words(say("Effect on the due dates")))]
    blocks += (Paragraph(words(each), "warning") for each in warnings)
    return as_html(blocks) + (table(_EFFECT, shown, words) or as_html([Paragraph(words(otherwise))]))
