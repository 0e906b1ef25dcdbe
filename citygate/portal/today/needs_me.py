"""The page with the list of what needs the viewer."""

from collections.abc import Sequence
from html import escape
from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from citygate.portal.report.schedule import late_mails
from citygate.portal.today import answers, work
from citygate.portal.today.figures import count_findings, count_stations, figures
from citygate.portal.today.gathering import what_needs_me
from citygate.portal.today.items import HEADINGS, Item, Urgency
from common.dates import today
from common.messages import Translator, say
from compliance.labels import MISSING_FACTS
from core.exchange.views import UPLOAD_LIMITS
from core.notifications import heartbeat
from core.notifications.queries import stuck
from core.scope import current_viewer
from core.ui.cells import badge
from core.ui.i18n import get_translator


def needs_me(request: HttpRequest) -> HttpResponse:
    words, needs, stations = get_translator(), what_needs_me(), count_stations()
    items = [item for _kind, item in needs.items]
    next_step = next((item for item in items if item.urgency != Urgency.GOING_ON), None)
    shortcut = next((item for item in items if item.shortcut), None)
    # The main button is the first row's, unless that row has a shortcut above the list.
    sections = _sections(items, None if next_step is shortcut else next_step, words)
    context = {"sections": sections, "next_step": next_step, "shortcut": shortcut} | _delivery()
    if not stations:
        return render(request, "citygate/portal/today/welcome.html", context | {"limits": UPLOAD_LIMITS})
    context |= {
        "today": today(),
        "fleet": figures(stations, words),
        "overdue": needs.numbers[work.overdue.name],
        "by_dispute": needs.numbers[answers.compliant_by_dispute.name],
        "missing": count_findings(MISSING_FACTS),
    }
    return render(request, "citygate/portal/today/needs_me.html", context)


def _delivery() -> dict[str, Any]:
    if current_viewer().is_admin:
        late = say("The monthly management report has not been mailed to everyone. The server’s log has the cause.")
        return {"troubles": heartbeat.troubles() + [late] * late_mails().exists(), "stuck": stuck()}
    return {"troubles": heartbeat.scheduler_warnings()}


def _sections(items: Sequence[Item], main: Item | None, words: Translator) -> SafeString:
    """Render the list under a heading for each urgency. Like other lists, it is too slow as a template."""
    parts = []
    for urgency, numbered in groupby(enumerate(items), lambda each: each[1].urgency):
        rows = "".join(_row(item, f"need-{number}", item is main, words) for number, item in numbered)
        parts.append(
            f'<section class="needs for-{urgency}"><h2>{escape(words(HEADINGS[urgency]))}</h2><ul>{rows}</ul></section>'
        )
    return SafeString("".join(parts))


def _row(item: Item, key: str, is_main: bool, words: Translator) -> str:
    """Render an item. Many buttons have the same label, so each is described by its row."""
    details = [badge(item.badge[0], words(item.badge[1]))] if item.badge else []
    if item.where:
        details.append(SafeString(f"<span>{escape(item.where)}</span>"))
    if item.by:
        when = say("was due on {date}", date=item.by) if item.by < today() else say("by {day}", day=item.by)
        details.append(SafeString(f"<span>{escape(words(when))}</span>"))
    return (
        f'<li class="{"more" * bool(item.more)}"><p id="{key}">{escape(words(item.what))} '
        f"<small>{' '.join(details)}</small></p>"
        f'<a class="button{" primary" * is_main}" href="{escape(item.page)}" aria-describedby="{key}">'
        f"{escape(words(item.action))}</a></li>"
    )
