"""The help page, the public page, and the admin's lists and forms."""

from dataclasses import replace
from html import escape

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.helpdesk import columns, queries, services
from accounts.helpdesk.banners import as_banners
from accounts.helpdesk.models import Announcement, ClosingDay
from accounts.helpdesk.queries import public_data
from common.dates import today
from common.messages import Translator, say
from common.text import shorten
from common.types import Values
from core.decorators import admin_only
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, table, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion, saving
from core.writing import commit
from formats.tables.addresses import readable

COMING_CLOSING_DAYS = 20

_CLOSING_DAY = (ListColumn.of(columns.DATE), ListColumn.of(columns.REASON))
_COMING = queries.CLOSING_DAY_ROWS.but(order=("date",))


def _with_readable_phone(desk: Row | None) -> Row | None:
    return desk and desk | {"readable_phone": desk["phone"] and readable(desk["phone"])}


@require_safe
def help_page(request: HttpRequest) -> HttpResponse:
    words = get_translator()
    context = {
        "desk": _with_readable_phone(queries.desk_now()),
        "announced": as_banners(queries.not_ended(), words),
        "closing_days": table(_CLOSING_DAY, _COMING.rows(date__gte=today(), limit=COMING_CLOSING_DAYS), words),
    }
    return render(request, "accounts/helpdesk/help.html", context)


@login_not_required
@require_safe
def public_page(request: HttpRequest) -> HttpResponse:
    public = public_data()
    context = {
        "desk": _with_readable_phone(public.help_desk),
        "announced": as_banners(public.announcements, get_translator()),
        "figures": public.figures,
    }
    return render(request, "accounts/helpdesk/public.html", context)


@admin_only
def desk_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(services.save_desk, values)
        return url("help")

    sections = [Section(columns.DESK)]
    return FormPage(say("Help desk"), sections, save, url("help"), queries.desk_now(), editing=True).respond(request)


def closing_day_list(request: HttpRequest) -> HttpResponse:
    is_admin = current_viewer().is_admin
    delete = action(say("Delete"), lambda row: url("closing-day-delete", row["id"]))
    return Listing(
        "closing-days",
        say("Closing days"),
        queries.CLOSING_DAY_ROWS,
        (*_CLOSING_DAY, delete) if is_admin else _CLOSING_DAY,
        empty=say("The TSO has entered no closing days."),
        filters=queries.CLOSING_DAY_FILTERS,
    ).respond(
        request,
        buttons=[(say("Add closing days"), url("closing-day-add"))] if is_admin else [],
        intro=say("Like weekends and legal holidays, these are not working days."),
    )


@admin_only
def add_closing_days(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(services.close_period, values)
        return url("closing-days")

    sections = [Section((columns.DATE, columns.LAST_DATE, columns.REASON))]
    return FormPage(say("Add closing days"), sections, save, url("closing-days")).respond(request)


@admin_only
def delete_closing_day(request: HttpRequest, pk: int) -> HttpResponse:
    day = get_object_or_404(ClosingDay, pk=pk)
    what = say("The closing day {date}.", date=day.date)
    return confirm_deletion(request, what, services.remove, day, url("closing-days"))


def _text(row: Row, words: Translator) -> str:
    _language, text = Announcement(**{name: row[name] for name in queries.ANNOUNCEMENT_SEARCH}).text(words.language)
    return escape(shorten(text, 200))


_ANNOUNCEMENT = (
    *map(ListColumn.of, (columns.KIND, columns.STARTS, columns.ENDS)),
    ListColumn("text", say("Text"), style="prose", sort="", html=_text, exported=False),
    *(replace(ListColumn.of(column), on_page=False) for column in columns.TEXTS),
    ListColumn.of(columns.IS_PUBLIC),
    ListColumn("mailed_at", say("Mailed on"), style="date"),
)
_ANNOUNCEMENT_ACTIONS = (
    action(say("Mail"), lambda row: None if row["mailed_at"] else url("announcement-mail", row["id"])),
    action(say("Edit"), lambda row: url("announcement-edit", row["id"])),
)


def announcement_list(request: HttpRequest) -> HttpResponse:
    is_admin = current_viewer().is_admin
    return Listing(
        "announcements",
        say("Announcements"),
        queries.ANNOUNCEMENT_ROWS,
        (*_ANNOUNCEMENT, *_ANNOUNCEMENT_ACTIONS) if is_admin else _ANNOUNCEMENT,
        empty=say("Nothing has been announced."),
        filters=queries.ANNOUNCEMENT_FILTERS,
        search=queries.ANNOUNCEMENT_SEARCH,
    ).respond(request, buttons=[(say("Add an announcement"), url("announcement-add"))] if is_admin else [])


@admin_only
def announcement_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    announcement = None if pk is None else get_object_or_404(Announcement, pk=pk)
    start = announcement or Announcement(kind=columns.UNAVAILABILITY)
    return FormPage(
        say("Announcement"),
        [Section([each for each in columns.ANNOUNCEMENT if each not in columns.TEXTS]), Section(columns.TEXTS)],
        saving(services.save_announcement, announcement, url("announcements")),
        url("announcements"),
        {column.name: getattr(start, column.name) for column in columns.ANNOUNCEMENT},
        editing=announcement is not None,
        intro=say("One language is enough: those who read another then get that text."),
        links=[(say("Delete"), url("announcement-delete", pk))] if announcement else [],
    ).respond(request)


@admin_only
def delete_announcement(request: HttpRequest, pk: int) -> HttpResponse:
    announcement = get_object_or_404(Announcement, pk=pk)
    return confirm_deletion(
        request, announcement.title(get_translator()), services.remove, announcement, url("announcements")
    )
