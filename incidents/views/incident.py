"""The page of one incident, and the board of all that need attention."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from core.database import snapshot
from core.exchange import originals
from core.hooks import HOOKS
from core.parties.columns import DSO
from core.scope import current_viewer
from core.ui.cells import facts
from core.ui.downloads import download
from core.ui.i18n import get_translator
from core.ui.rows import Row
from incidents import cells
from incidents.columns import SEVERITIES
from incidents.models import Attachment
from incidents.pdf import report_pdf
from incidents.queries.incidents import INCIDENT_ROWS, by_incident, incident_or_404, needs_attention, station_names
from incidents.queries.parties import PARTY_ROWS, dispatchings, to_call
from incidents.queries.response_times import seconds_between
from incidents.queries.timeline import attachments, timeline
from incidents.views.live import render_live
from stations.models import Station

ON_BOARD = 100
_RANK = {severity: rank for rank, severity in enumerate(SEVERITIES.labels)}


def incident_page(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        row, sides, entries = incident_or_404(pk), PARTY_ROWS.rows(incident=pk), timeline(pk)
    # A station that has gone to another DSO has no page here.
    still_ours = Station.objects.filter(code__in=[each["station"] for each in row["stations"]])
    linked = set(still_ours.values_list("code", flat=True))
    context = {
        "incident": _with_sides(row, sides, dispatchings()),
        "facts": facts(cells.FACTS, row, get_translator()),
        "linked": linked,
        "only_station": min(linked) if len(linked) == 1 else "",
        "entries": entries[::-1],
        "files": attachments(pk),
        "several": len(row["dsos"]) > 1,
        "may_reopen": any(side["status"] in ("resolved", "closed") for side in sides if side["side"] == DSO),
    }
    return render_live(request, "incident", context)


def board(request: HttpRequest) -> HttpResponse:
    with snapshot():
        rows = INCIDENT_ROWS.rows(needs_attention())
        sides = by_incident(PARTY_ROWS.rows(incident__in=[row["id"] for row in rows]))
    everyone = [each for each in dispatchings() if each["party_id"] != current_viewer().party_id]
    rows = sorted((_with_sides(row, sides[row["id"]], everyone) for row in rows), key=_urgency)
    context = {
        "incidents": rows[:ON_BOARD],
        "other_alarms": [alarm for provider in HOOKS["board_alarms"] for alarm in provider()],
        "left_out": len(rows[ON_BOARD:]),
        "awaited": sum(bool(row["awaiting"]) for row in rows),
    }
    return render_live(request, "board", context)


def incident_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return report_pdf(pk)


def attachment_file(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    return download(originals.read(attachment.sha256), attachment.name, attachment.content_type)


def _with_sides(row: Row, sides: list[Row], everyone: list[Row]) -> Row:
    ours = any(side["is_own"] and not side["acknowledged_at"] for side in sides)
    words = get_translator()
    return row | {
        "sides": sides,
        "must_call": any(side["warning"] for side in sides),
        "to_call": to_call(everyone, sides),
        "awaits_us": ours,
        "may_acknowledge": ours and current_viewer().can_write,
        "places": station_names(row, 3),
        "age": cells.duration(max(seconds_between(row["reported_at"], timezone.now()), 0)),
        "status_label": cells.STATUS.text(row, words),
        "about": f"{cells.SEVERITY.text(row, words)} · {cells.CATEGORY.text(row, words)}",
    }


def _urgency(row: Row) -> tuple[object, ...]:
    return not row["awaits_us"], not (row["awaiting"] or row["must_call"]), -_RANK[row["severity"]], row["reported_at"]
