"""The page behind the link in a message."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from incidents.services import workflow
from incidents.services.links import holder_of


@login_not_required
@csrf_exempt  # the secret is the proof, and a mail app's own browser may keep no cookies
@require_http_methods(["GET", "HEAD", "POST"])
def link_page(request: HttpRequest, secret: str) -> HttpResponse:
    """Show the page of a link. Only its button acknowledges, because mail scanners and previews open links."""
    if (holder := holder_of(secret)) is None:
        return render(request, "incidents/link.html", status=404)
    if request.method == "POST":
        workflow.acknowledge_by_link(holder)
        return redirect(request.path)
    if settings.LANGUAGE_COOKIE_NAME not in request.COOKIES:
        translation.activate(holder.language)
    return render(request, "incidents/link.html", {"part": holder.part})
