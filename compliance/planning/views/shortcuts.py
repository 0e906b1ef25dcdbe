"""What the forms that plan by hand share."""

from collections.abc import Sequence

from django.template.loader import render_to_string

from common.messages import Message, Translator
from compliance.labels import work_on
from compliance.planning import columns
from core.ui.fields import Tick
from core.ui.forms import Preview
from core.ui.rows import Row

PERSON = columns.ASSIGNEE.but(required=True, help=None)
PINNED = columns.PINNED.but(kind=Tick())
PROPOSE = columns.PROPOSE.but(kind=Tick(), help=None)


def warnings_preview(warnings: Sequence[Message], must_be_seen: bool = False) -> Preview | None:
    html = render_to_string("compliance/planning/warnings.html", {"warnings": warnings})
    return Preview(html, must_be_seen) if warnings else None


def work_label(row: Row, words: Translator) -> str:
    return f"{row['station']} {words(work_on(row['kind'], row['serial']))} {words.value(row['due'])}"
