"""Every GOS's months against the stages of the process, with who is waited for and by when."""

from functools import partial
from html import escape

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from common.messages import Message, Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.listing import Listing
from core.ui.rows import Row
from formats.tables.months import iso_month
from market import switches
from market.allocation.columns import TABLES
from market.allocation.queries.months import MONTH_FILTERS, MONTH_SEARCH, MONTHS, SEND_INFEED, Wait
from market.allocation.queries.profiles import PROFILE_MONTHS
from market.allocation.scheduled.views import links
from market.allocation.steps.deadlines import last_day
from market.allocation.steps.machine import FINISHED, Step
from market.masterdata.views.months import template
from market.processes import Edition
from market.views import is_tso_writer

# The two editions' steps, in the columns that they share.
_STAGES = (
    (say("Infeed and KCF"), (Step.KCF,)),
    (say("Allocations"), (Step.ALLOCATION,)),
    (say("ICF-DAI and GRF"), (Step.ICF_DAI, Step.GRF)),
    (say("Acceptance"), (Step.FEEDBACK, Step.CONFIRM_ACCEPT, Step.DECISION)),
    (say("Closing"), (Step.ACCEPTED, Step.CONFIRM_CLOSE, Step.NOTIFICATION, *FINISHED)),
)
_STAGE_OF = {step: stage for stage, (_label, steps) in enumerate(_STAGES) for step in steps}
_DONE, _LATE, _WAITING = say("Done"), say("Late"), say("Waiting")
_NAMED = 3


def status_of(wait: Wait) -> tuple[str, Message]:
    return ("overdue", _LATE) if wait.due < timezone.now() else ("waiting", _WAITING)


def _stage(stage: int, row: Row, words: Translator) -> str:
    if row["step"] == Step.NO_RUN:
        return badge("no_data", words(row["step_label"])) if stage == 1 else ""
    reached = _STAGE_OF[row["step"]]
    waits = [wait for wait in row["waits"] if (0 if wait.task is SEND_INFEED else reached) == stage]
    if not waits:
        return badge("ok", words(_DONE if stage < reached else row["step_label"])) if stage <= reached else ""
    first, names = min(waits, key=lambda wait: wait.due), list(dict.fromkeys(words(wait.who) for wait in waits))
    who = ", ".join(names[:_NAMED]) + (f" +{len(names) - _NAMED}" if names[_NAMED:] else "")
    status, label = status_of(first)
    by = words(say("by {day}", day=last_day(first.due)))
    return f"{badge(status, words(label))}<br>{escape(who)}<br><small>{escape(by)}</small>"


def _month(row: Row, words: Translator) -> str:
    return f"{iso_month(row['month'])}<br><small>{Edition(row['edition']).label}</small>"


def _icf(row: Row, words: Translator) -> str:
    figure = escape(ListColumn("icf", say("ICF"), style="number").text(row, words))
    mark = say("Changed by a correction") if row["changed_by_correction"] else say("Infeed has changed")
    return f"{figure}<br>{badge('warning', words(mark))}" if row["infeed_changed_on"] else figure


def _finish(rows: list[Row]) -> None:
    assert MONTHS.finish
    MONTHS.finish(rows)
    for row in rows:
        row["deadline"] = row["due"] and last_day(row["due"])
        row["awaited"] = ", ".join(dict.fromkeys(wait.party for wait in row["waits"]))


_BOARD = Listing(
    "allocation",
    say("Monthly allocation"),
    MONTHS.but(finish=_finish),
    (
        ListColumn("gos", say("GOS"), link=lambda row: url("allocation-month", row["id"])),
        ListColumn("month", say("Month"), style="date", html=_month),
        *(
            ListColumn(f"stage_{stage}", label, sort="", html=partial(_stage, stage), exported=False)
            for stage, (label, _steps) in enumerate(_STAGES)
        ),
        ListColumn("edition", say("Edition of the allocation"), dict(Edition.choices), on_page=False),
        ListColumn("step_label", say("Step"), sort="", on_page=False),
        ListColumn("awaited", say("Waiting for"), sort="", on_page=False),
        ListColumn("deadline", say("Deadline"), sort="", on_page=False),
        ListColumn("icf", say("ICF"), style="number", html=_icf),
        ListColumn("dai", say("DAI (kWh)"), on_page=False),
        ListColumn("infeed_changed_on", say("Infeed changed on"), on_page=False),
    ),
    empty=say("No month is open yet. One opens when it has ended, for each GOS with an EAN and an active DSO."),
    filters=MONTH_FILTERS,
    search=MONTH_SEARCH,
)
_PROFILES = Listing(
    "load-profiles",
    say("Load profiles"),
    PROFILE_MONTHS,
    (
        ListColumn("month", say("Month"), style="date", html=lambda row, _words: iso_month(row["month"])),
        ListColumn("slp", say("Profile")),
        ListColumn("hours", say("Hours in the month"), style="number", sort=""),
        ListColumn("standard_hours", say("With a standard value"), style="number"),
        ListColumn("real_hours", say("With a real value"), style="number"),
    ),
    empty=say("No load profile has been loaded. The TSO fills in the template, and uploads it under Files."),
)


@require_safe
def board(request: HttpRequest) -> HttpResponse:
    related = {"load-profiles": say("Load profiles")}
    if switches.edition() == Edition.MIG6:
        related = {
            "allocation-template": say("Template of an allocation"),
            "notification-template": say("Template of a notification"),
        }
    if is_tso_writer():
        related["allocation-open"] = say("Open an earlier month")
        related["allocation-send-provisional-infeed"] = say("Send the provisional infeed")
    return _BOARD.respond(request, related=[*((label, url(name)) for name, label in related.items()), *links()])


@require_safe
def profile_list(request: HttpRequest) -> HttpResponse:
    related = {"allocation-board": say("Monthly allocation"), "profiles-template": say("Template")}
    buttons = [
        (say("Send the KCF"), url("allocation-send-kcf")),
        (say("Send a day’s KCF"), url("allocation-send-kcfd")),
    ]
    return _PROFILES.respond(
        request,
        buttons=buttons * is_tso_writer(),
        related=[(label, url(name)) for name, label in related.items()],
        intro=say("Under MIA 2.1 the KCF follows from these. It can be sent once each hour has both values."),
    )


@require_safe
def blank(request: HttpRequest, name: str) -> HttpResponse:
    return template(request, next(table for table in TABLES if table.name == name))
