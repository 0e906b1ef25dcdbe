from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from common.faults import Refused
from compliance.field import holders, receiving, shell
from compliance.field.phone_copy import phone_copy
from compliance.field.services import ArrivedBefore, deliver
from compliance.field.sheet import visit_sheet
from compliance.field.visits import visit_with
from compliance.planning.models import Plan
from core.exchange.originals import StorageFailed
from core.ui.downloads import pdf_file
from core.ui.forms import status_of
from core.ui.i18n import get_translator
from core.ui.questions import Questioned, confirming
from core.ui.rows import this_minute
from core.writing import commit


@require_safe
def my_day(request: HttpRequest) -> HttpResponse:
    return render(request, "compliance/field/my_day.html", shell.page_context(get_translator(), this_minute()))


@login_not_required
@require_safe
def offline_page(request: HttpRequest) -> HttpResponse:
    return HttpResponse(shell.offline_page(get_translator().language))


@login_not_required
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(shell.service_worker(get_translator().language), content_type="text/javascript")


@require_safe
def copy(request: HttpRequest) -> HttpResponse:
    asked_for = {int(each) for each in request.GET.getlist("plan") if each.isdecimal() and len(each) < 19}
    assert isinstance(request.user, User)
    own = {
        "holder": holders.holder_of(request.user),
        "lost": receiving.not_stored(request.user, request.GET.getlist("sent")),
    }
    return JsonResponse(phone_copy(asked_for, get_translator()) | own)


@login_not_required
@require_safe
def revoked(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"revoked": holders.is_revoked(request.headers.get("X-Holder", ""))})


@require_http_methods(["GET", "POST"])
def entries(request: HttpRequest) -> HttpResponse:
    """Take an entry. A GET tells who is signed in and gives the CSRF token, as a service worker cannot read cookies."""
    if request.method == "GET":
        return JsonResponse({"user": request.user.pk}, headers={"X-CSRFToken": get_token(request)})
    words = get_translator()
    try:
        with confirming(request.POST.get("confirmed", "")):
            delivery = commit(deliver, receiving.read_entry(request)).row
    except StorageFailed:
        raise  # not the entry's fault, so the phone must try again by itself
    except Refused as refusal:
        answer: dict[str, Any] = {
            "faults": [{"field": fault.place.column, "text": words(fault.message)} for fault in refusal.faults],
            "question": refusal.mark if isinstance(refusal, Questioned) else "",
            "page": refusal.page if isinstance(refusal, ArrivedBefore) else "",
        }
        return JsonResponse({"refused": answer}, status=status_of(refusal))
    return JsonResponse({"stored": receiving.outcome(delivery, words)})


@require_safe
def sheet(request: HttpRequest, pk: int) -> HttpResponse:
    visit = visit_with(get_object_or_404(Plan, pk=pk))
    return pdf_file(visit_sheet(visit, get_translator()), f"visit-{visit.station.code}-{visit.date}".replace("/", "-"))
