"""Helpers for forms that only commit one service."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

from common.messages import Message, say
from common.types import Values
from core.ui.forms import FormPage
from core.writing import commit


def saving(service: Callable[..., Any], row: Any, target: str, **given: Any) -> Callable[[Values], str]:
    """Make a form's `save`, which commits the service with the form's values and `given`, and goes to `target`."""

    def save(values: Values) -> str:
        commit(service, row, values | given)
        return target

    return save


def confirm_deletion(
    request: HttpRequest, what: Message, service: Callable[..., None], row: Any, back: str
) -> HttpResponse:
    def save(values: Values) -> str:
        commit(service, row)
        return back

    page = FormPage(say("Delete this?"), [], save, back, intro=what, submit=say("Delete"), done=say("Deleted."))
    return page.respond(request)
