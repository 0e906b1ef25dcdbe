from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Message, say
from common.text import tidy
from parties.writing import committed
from stations.models import Station
from ui.cells import url
from ui.forms import FormPage, Values


def station_or_404(code: str) -> Station:
    if code != tidy(code):
        raise Http404
    return get_object_or_404(Station, code=code)


def station_url(station: Station) -> str:
    return url("station", station.code)


def saving(service: Callable[..., Any], row: Any, target: str, **given: Any) -> Callable[[Values], str]:
    """A form's `save`: call the service with the form's values and those `given`, then go to `target`."""

    def save(values: Values) -> str:
        service(row, values | given)
        return target

    return save


def confirm_deletion(
    request: HttpRequest, what: Message, service: Callable[..., None], row: Any, back: str
) -> HttpResponse:
    def save(values: Values) -> str:
        committed(service)(row)
        return back

    page = FormPage(say("Delete this?"), [], save, back, intro=what, submit=say("Delete"), done=say("Deleted."))
    return page.respond(request)
