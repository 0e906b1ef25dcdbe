"""The board's page: some weeks with their days, or a year with each week's load."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Translator
from compliance.planning.board.grid import Grid
from compliance.planning.board.moving import UNDO
from compliance.planning.board.period import A_YEAR, SPANS, Period
from compliance.planning.board.visits import Lane, Roster, Total, worth_a_row
from compliance.planning.cells import person_options
from compliance.planning.columns import State
from core.ui.i18n import get_translator
from core.ui.rows import Row

PEOPLE_ON_A_PAGE = 12
_QUARTER = 13
# A form can post only so many fields.
_MOST_DRAFTS = 4_000


def board(request: HttpRequest) -> HttpResponse:
    period, day, words = Period.read(request.GET.dict()), today(), get_translator()
    roster = Roster(period.first, period.last)
    everyone = roster.lanes
    page = _page_with(period.page_of, [each for each in everyone if period.person in (None, each.id)])
    lanes = roster.with_days(list(page))
    coming = (visit for lane in lanes if lane.email for each in lane.days if each.date >= day for visit in each.visits)
    drafts = [plan["id"] for visit in coming for plan in visit.plans if plan["state"] == State.DRAFT]
    del drafts[_MOST_DRAFTS:]
    has_crew = any(each.is_technician for each in everyone)
    context = {
        "period": period,
        "spans": SPANS,
        "previous": period.starting(period.first - timedelta(7 * period.weeks)),
        "next": period.starting(period.last + timedelta(1)),
        "now": period.starting(day),
        "today": day,
        "again_from": max(period.first, day) if period.last >= day and has_crew else None,
        "people": person_options(((each.id, each.name) for each in everyone), period.person),
        "lanes": lanes,
        "page": page,
        "previous_people": page.has_previous() and _turned_to(page.number - 1, page, period),
        "next_people": page.has_next() and _turned_to(page.number + 1, page, period),
        "drafts": len(drafts),
        "draft_fields": SafeString("".join(f'<input type="hidden" name="id" value="{pk}">' for pk in drafts)),
        # These stay in view beside the undo button, instead of at the top of the page.
        "notices": list(messages.get_messages(request)),
        "messages": (),
        "undo": request.session.pop(UNDO, None),
    }
    if period.weeks == A_YEAR:
        zoomed = replace(period, weeks=2).query.partition("&")[2]
        context |= {"quarters": _quarters(lanes, words), "zoomed": zoomed}
        return render(request, "compliance/planning/board/year.html", context)
    context["weeks"] = Grid(period, words).weeks(lanes)
    return render(request, "compliance/planning/board/weeks.html", context)


def _page_with(person: int | None, lanes: Sequence[Lane]) -> Page:
    index = next((index for index, each in enumerate(lanes) if each.id == person), 0)
    return Paginator(lanes, PEOPLE_ON_A_PAGE).page(index // PEOPLE_ON_A_PAGE + 1)


def _turned_to(number: int, page: Page, period: Period) -> str:
    return replace(period, page_of=page.paginator.page(number)[0].id).url


def _quarters(lanes: Sequence[Lane], words: Translator) -> Iterator[Row]:
    for start in range(0, len(lanes[0].days) if lanes else 0, 7 * _QUARTER):
        mondays = range(start, start + 7 * _QUARTER, 7)
        rows = [
            (lane, [Total(lane.days[each : each + 7]) for each in mondays], total.text(words))
            for lane in lanes
            if worth_a_row(lane, total := Total(lane.days[start : mondays.stop]))
        ]
        yield {"mondays": [lanes[0].days[each].date for each in mondays], "rows": rows}
