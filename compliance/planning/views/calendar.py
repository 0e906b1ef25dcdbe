"""The calendar's pages for a month and a year."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from html import escape
from typing import Any
from urllib.parse import urlencode

from babel.dates import get_month_names
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.dates import MONTHS, WEEKDAYS_ABBR
from django.utils.safestring import SafeString

from common.dates import EARLIEST, LATEST, iso_date, today
from common.faults import BadValue, Refused
from common.messages import Message, Translator, say
from common.status import STATUSES
from common.text import shorten, tidy
from compliance.planning.agenda import Agenda
from compliance.planning.cells import DUE_KINDS, warning_for
from compliance.planning.filters import CALENDAR_FILTERS
from compliance.rules import Status
from core.ui.bars import Bar, stacked_bars
from core.ui.cells import ListColumn, badge, table, url
from core.ui.controls import filter_controls
from core.ui.i18n import get_translator
from core.ui.rows import Row
from operations.cells import overview_link
from operations.queries import overview
from operations.rules import forecast_period

PER_DAY = 3
_FIELDS = {"date": say("Planned"), "due": say("Falling due")}
_GROUPS = {"notices": say("Notices"), **_FIELDS, "visits": say("Visits")}
_MONTH_COLUMNS = (
    ListColumn("month", say("Month"), link=lambda row: row["link"]),
    ListColumn("date", say("Planned"), style="number", link=lambda row: row["date"] and row["date_link"]),
    ListColumn("due", say("Falling due"), style="number", link=lambda row: row["due"] and row["due_link"]),
    ListColumn("unplanned", say("Falling due without a plan"), style="number"),
)


def month_page(request: HttpRequest) -> HttpResponse:
    refusal = say("“{value}” is not a month. Write it as 2026-12.", value=_typed(request, "month"))
    first = _first_day(request, "month", "-01", refusal) or today().replace(day=1)
    last, words, agenda = _last_day(first), get_translator(), Agenda(request.GET.dict())
    entries = {field: agenda.entries(field, first, last, PER_DAY) for field in _FIELDS}
    entries |= agenda.notices(first, last, PER_DAY)
    context = {
        "title": f"{str(MONTHS[first.month]).capitalize()} {first.year}",
        "weekdays": [WEEKDAYS_ABBR[day] for day in range(7)],
        "days": SafeString("".join(_days(first, last, entries, agenda, words))),
        "is_empty": not any(entries.values()),
        "year": _page_url("planning-year", agenda, year=first.year),
    }
    return render(
        request, "compliance/planning/month.html", context | _shared_context("month", first, last, agenda, words)
    )


def year_page(request: HttpRequest) -> HttpResponse:
    refusal = say("“{value}” is not a year. Write it as 2026.", value=_typed(request, "year"))
    first = _first_day(request, "year", "-01-01", refusal) or today().replace(month=1, day=1)
    year, words, agenda = first.year, get_translator(), Agenda(request.GET.dict())
    counts = {field: agenda.per_month(field, year) for field in _FIELDS}
    with_plan = agenda.per_month("due", year, only_planned=True)
    months = {month: _page_url("planning", agenda, month=f"{year}-{month:02}") for month in range(1, 13)}

    def row(month: int) -> Row:
        start = date(year, month, 1)
        return {
            "month": str(MONTHS[month]).capitalize(),
            "link": months[month],
            "unplanned": counts["due"][month].total() - with_plan[month].total(),
            **{field: counts[field][month].total() for field in _FIELDS},
            **{f"{field}_link": agenda.list_of(field, start, _last_day(start)) for field in _FIELDS},
        }

    def chart(field: str) -> SafeString | None:
        names = get_month_names("abbreviated", locale=words.language)  # Django's French has “jui” twice
        bars = [Bar(names[month].rstrip("."), counts[field][month], link) for month, link in months.items()]
        kinds = {kind: words(label) for kind, label in DUE_KINDS.items()}
        return stacked_bars(words(_FIELDS[field]), bars, kinds) if any(bar.total for bar in bars) else None

    context = {
        "title": str(year),
        "charts": [(label, drawn) for field, label in _FIELDS.items() if (drawn := chart(field))],
        "months": table(_MONTH_COLUMNS, [row(month) for month in months], words),
    }
    return render(
        request,
        "compliance/planning/year.html",
        context | _shared_context("year", first, date(year, 12, 31), agenda, words),
    )


def _typed(request: HttpRequest, name: str) -> str:
    return shorten(tidy(request.GET.get(name, "")))


def _first_day(request: HttpRequest, name: str, rest: str, refusal: Message) -> date | None:
    try:
        return iso_date(text + rest) if (text := _typed(request, name)) else None
    except BadValue:
        raise Refused.because(refusal, name) from None


def _last_day(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def _page_url(page: str, agenda: Agenda, **query: Any) -> str:
    return f"{url(page)}?{urlencode(agenda.query | query)}"


def _shared_context(unit: str, first: date, last: date, agenda: Agenda, words: Translator) -> dict[str, Any]:
    """Return the context that both pages share: navigation, filters and the number overdue."""
    page, pattern = ("planning", "%Y-%m") if unit == "month" else ("planning-year", "%Y")

    def around(day: date) -> str:
        return _page_url(page, agenda, **{unit: f"{day:{pattern}}"}) if EARLIEST <= day <= LATEST else ""

    return {
        "unit": unit,
        "period": f"{first:{pattern}}",
        "previous": around(first - timedelta(1)),
        "next": around(last + timedelta(1)),
        "now": around(today()),
        "controls": filter_controls(CALENDAR_FILTERS, agenda.query, words),
        "is_filtered": bool(agenda.query),
        "overdue": agenda.overdue(),
        "overdue_link": agenda.list_of_overdue(),
    }


def _days(
    first: date, last: date, entries: dict[str, dict[date, tuple[list[Row], int]]], agenda: Agenda, words: Translator
) -> Iterator[str]:
    """Yield the HTML of the month's days, padded to whole weeks. On a phone the stylesheet lists only busy days."""
    now, weekdays = today(), [escape(str(WEEKDAYS_ABBR[day])) for day in range(7)]
    forecasts_due = forecast_period(first.year)[1] if agenda.shows_notices and first.year >= now.year else None
    yield '<li class="outside" aria-hidden="true"></li>' * first.weekday()
    for day in (first + timedelta(offset) for offset in range(last.day)):
        own = _forecasts_due(agenda, words) if day == forecasts_due else ""
        for field, label in _GROUPS.items():
            if group := entries[field].get(day):
                rows, number = group
                own += f'<a class="group" href="{escape(agenda.list_of(field, day, day))}">'
                own += f"{escape(words(label))} · {number}</a>{''.join(_entry(row, field, words) for row in rows)}"
                if number > len(rows) > 0:
                    own += f"<small>{escape(words(say('and {number} more', number=number - len(rows))))}</small>"
        current = ' aria-current="date"' if day == now else ""
        yield f'<li class="{"busy" if own else "free"}"{current}>'
        yield f'<time datetime="{day}"><span>{weekdays[day.weekday()]}</span> {day.day}</time><div>{own}</div></li>'
    yield '<li class="outside" aria-hidden="true"></li>' * (6 - last.weekday())


def _forecasts_due(agenda: Agenda, words: Translator) -> str:
    target = _page_url("offtake-forecasts", agenda)
    return f'<a class="entry told" href="{escape(target)}">{escape(words(say("Offtake forecasts are due")))}</a>'


def _notice(row: Row, words: Translator) -> str:
    place, what = (
        row["name"] or row["station"] or row["subject"] or row["dso_name"],
        words(overview.LABELS[row["kind"]]),
    )
    return f'<a class="entry told" href="{overview_link(row)}">{escape(place)} <small>{escape(what)}</small></a>'


def _entry(row: Row, field: str, words: Translator) -> str:
    if field not in _FIELDS:
        return _notice(row, words)
    mark = ""
    if row["is_overdue"]:
        mark = badge(Status.OVERDUE, words(STATUSES[Status.OVERDUE]))
    elif field == "date" and (warning := warning_for(row)):
        mark = badge("warning", words(warning))
    work = "<br>".join(map(escape, filter(None, (words(DUE_KINDS[row["kind"]]), words.readable(row["serial"] or "")))))
    return (
        f'<a class="entry {row["kind"]}{" planned" if field == "date" else ""}" '
        f'href="{escape(url("station", row["station"]))}">{escape(row["name"] or row["station"])} '
        f"<small>{work}</small>{mark}</a>"
    )
