"""A person's calendar link, and the feed behind it."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.services.tokens import token_digest
from compliance.planning.columns import FEED_CONTENT, MINE
from compliance.planning.ical import calendar_of, notice_event, plan_event
from compliance.planning.models import CalendarLink
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services import feed as services
from core.scope import acting_as, unscoped
from core.ui.i18n import get_translator
from core.writing import commit
from operations.models import State
from operations.queries.notices import NOTICE_ROWS

_PLANS = PLAN_ROWS.plus(uid="uid", version="version")
_NOTICES = NOTICE_ROWS.plus(uid="uid", until="until").but(finish=None)
_NOTICES_KEPT_FOR = timedelta(days=90)


def link_page(request: HttpRequest) -> HttpResponse:
    address = ""
    if request.method == "POST":
        secret = commit(services.renew_calendar_link, request.POST.get("content", ""), get_translator().language).row
        # This uses `reverse`, because `url` would keep the secret in its cache.
        address = request.build_absolute_uri(reverse("calendar-feed", args=[secret]))
    link = CalendarLink.objects.filter(user=request.user.pk or 0).first()
    return render(
        request, "compliance/planning/link.html", {"own": link, "address": address, "contents": FEED_CONTENT.labels}
    )


@require_POST
def revoke_link(request: HttpRequest) -> HttpResponse:
    commit(services.revoke_calendar_link)
    messages.success(request, _("The link is revoked."))
    return redirect("calendar-link")


@login_not_required
@require_safe
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Serve the calendar with the current rights of the link's owner, whoever is signed in."""
    with unscoped():
        links = CalendarLink.objects.filter(digest=token_digest(secret), user__is_active=True)
        link = links.select_related("user__party").first()
    if link is None:
        return HttpResponseNotFound(_("This calendar link is not valid."), content_type="text/plain; charset=utf-8")
    with acting_as(link.user.viewer()), translation.override(link.language):
        mine, now, words = link.content == MINE, timezone.now(), get_translator()
        plans = _PLANS.rows(Q(person=link.user) | Q(attendee=link.user) if mine else Q())
        # An agreed visit is in the calendar through its plans.
        recent = Q(until__gte=now - _NOTICES_KEPT_FOR, of_visit=False) & ~Q(state=State.CANCELLED)
        notices = _NOTICES.rows(recent, Q(author=link.user) | Q(confirmer=link.user) if mine else Q())
        events = [*(plan_event(row, words) for row in plans), *(notice_event(row, words) for row in notices)]
        data = calendar_of(events, request.build_absolute_uri, now, words)
    return HttpResponse(data, "text/calendar; charset=utf-8", headers={"Content-Language": link.language})
