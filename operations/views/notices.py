"""The list of notices, a notice's page, and its forms."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.safestring import SafeString

from accounts.queries import add_user_labels, user_lookups
from common.messages import Message, say
from common.text import shorten, tidy
from core.decorators import writers_only
from core.parties.cells import DSO, for_viewer
from core.parties.queries import dso_choices
from core.parties.sides import other_side
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from incidents.models import Part
from incidents.models import Status as IncidentStatus
from operations import cells, columns, kinds
from operations.kinds import KINDS
from operations.models import Notice, State
from operations.queries.delivery import is_untold
from operations.queries.notices import NOTICE_FILTERS, NOTICE_ROWS, NOTICE_SEARCH, remarks_on
from operations.services import notices as services
from operations.services.answers import why_no_other_times
from operations.views.shortcuts import row_or_404, service_form, values_of, viewer_batch
from stations.cells import NAME
from stations.models import Gos

_USERS = ("author", "confirmer", "answerer")
_WHOLE = NOTICE_ROWS.plus(**{key: path for name in _USERS for key, path in user_lookups(name, name).items()})
_PEOPLE = (
    ListColumn("author", say("Written by")),
    ListColumn("announced_at", say("Announced at")),
    ListColumn("confirmer", say("Confirmed by")),
    ListColumn("confirmed_at", say("Confirmed at")),
)
_ANSWER = (
    *map(ListColumn.of, columns.OFFER),
    ListColumn("answerer", say("Answered by")),
    ListColumn("answered_at", say("Answered at")),
)
_SEND = say("Send")


def notice_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "notices",
        say("Notices"),
        NOTICE_ROWS,
        for_viewer(*cells.NOTICE_COLUMNS),
        empty=say("No notices yet. An engineer sends one from here or from a station’s page."),
        filters=NOTICE_FILTERS,
        search=NOTICE_SEARCH,
    ).respond(request, buttons=[(say("Send a notice"), url("notice-add"))] if current_viewer().can_write else [])


def notice_page(request: HttpRequest, pk: int) -> HttpResponse:
    row, words = row_or_404(_WHOLE, pk), get_translator()
    if request.headers.get("X-Live"):
        response = render(request, "operations/notice_live.html", {"notice": row})
        response["X-Live"] = "1"
        return response
    add_user_labels([row], *_USERS)
    kind, is_open = KINDS[row["kind"]], row["state"] == State.OPEN and not row["of_visit"]
    own_columns = [
        ListColumn.of(
            each, link=(lambda row: url("incident", row["incident"])) if each is kinds.INCIDENT else None, style=""
        )
        for each in kind.columns
        if each.name not in ("station", "dso", "description")
    ]
    own_columns += [] if kind.has(kinds.ENDS) else [ListColumn.of(columns.ENDED_AT)]
    own_columns += map(ListColumn.of, kinds.VISIT_PEOPLE if row["of_visit"] else ())
    description = next(ListColumn.of(each) for each in kind.columns if each.name == "description")
    context = {
        "notice": row,
        "title": kind.label,
        "status": SafeString(cells.NOTICE_STATUS.content(row, words)),
        "untold": is_untold(row),
        "remarks": remarks_on(row),
        "details": facts(for_viewer(cells.STATION, NAME, DSO, cells.SENDER, *own_columns, *_PEOPLE), row, words),
        "texts": facts([description, ListColumn.of(columns.REMARK)], row, words),
        "may_change": is_open and cells.is_own(row["sender"]),
        "may_end": row["starts_at"] <= timezone.now(),
        "answer": facts(_ANSWER, row, words),
        "may_answer": is_open and cells.is_own(other_side(row["sender"])),
        "may_offer": not why_no_other_times(Notice(**{name: row[name] for name in ("kind", "starts_at", "ends_at")})),
    }
    return render(request, "operations/notice.html", context)


@writers_only
def add_notice(request: HttpRequest) -> HttpResponse:
    initial = {name: text for name in ("station", "dso", "incident") if (text := tidy(request.GET.get(name, "")))}
    if (name := request.GET.get("kind", "")) not in KINDS:
        choices = [(kind, f"?{urlencode(initial | {'kind': name})}") for name, kind in KINDS.items()]
        return render(request, "operations/kinds.html", {"choices": choices})
    kind, is_tso = KINDS[name], current_viewer().is_tso
    fields = [each.but(required=True, help=None) if each is kinds.DSO else each for each in kind.columns]
    return service_form(
        request,
        kind.label,
        [each for each in fields if is_tso or each.name != "dso"],
        services.save_notice,
        None,
        url("notices"),
        given={"kind": name},
        initial=initial,
        intro=kind.about,
        submit=_SEND,
        **_offered(kind, None),
    )


def change_notice(request: HttpRequest, pk: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=pk)
    services.require_sender(viewer_batch(), notice)
    kind = KINDS[notice.kind]
    fields = [each for each in kind.columns if each.name not in ("station", "dso")]
    return service_form(
        request,
        _titled(kind.label, notice),
        fields,
        services.save_notice,
        notice,
        notice.page,
        initial=values_of(notice, fields),
        editing=True,
        intro=say("The other party is told of the change. A confirmation lapses."),
        submit=_SEND,
        **_offered(kind, notice),
    )


def end_notice(request: HttpRequest, pk: int) -> HttpResponse:
    return _closing(request, pk, say("End the notice"), services.end_notice, [columns.ENDED_AT, columns.REMARK])


def cancel_notice(request: HttpRequest, pk: int) -> HttpResponse:
    return _closing(request, pk, say("Cancel the notice"), services.cancel_notice, [columns.REMARK])


def _closing(request: HttpRequest, pk: int, step: Message, service: Any, fields: list[Any]) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=pk)
    services.require_sender(viewer_batch(), notice)
    intro = _titled(KINDS[notice.kind].label, notice)
    return service_form(request, step, fields, service, notice, notice.page, intro=intro, submit=step)


def _titled(label: Message, notice: Notice) -> Message:
    return say("{label}: {value}", label=label, value=notice.about)


def _offered(kind: kinds.NoticeKind, notice: Notice | None) -> dict[str, Any]:
    choices, suggestions = {}, {}
    if kind.has(kinds.DSO):
        choices["dso"] = dso_choices()
    if kind.has(kinds.INCIDENT):
        parts = Part.objects.filter(~Q(status=IncidentStatus.CLOSED) | Q(incident=notice and notice.incident_id))
        incidents = parts.order_by("-incident").values_list("incident", "incident__summary")
        choices["incident"] = {str(pk): f"#{pk} {shorten(summary)}" for pk, summary in incidents}
        suggestions["other_gos"] = list(Gos.objects.order_by("name").values_list("name", flat=True))
    return {"choices": choices, "suggestions": suggestions}
