from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.notifications.heartbeat import troubles


def render_live(request: HttpRequest, name: str, context: dict[str, Any]) -> HttpResponse:
    """Render a page or, when its script asks, only the part that refreshes."""
    context = context | {"troubles": troubles()}
    if not request.headers.get("X-Live"):
        return render(request, f"incidents/{name}.html", context)
    response = render(request, f"incidents/{name}_live.html", context)
    response["X-Live"] = "1"
    return response
