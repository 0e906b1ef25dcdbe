"""Sends an SMS with one HTTP request. docs/operate/messages.md explains how to configure a gateway."""

import json
import re
from base64 import b64encode
from collections.abc import Callable
from functools import partial
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, unquote, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from django.conf import settings

from core.notifications.models import Outgoing
from core.notifications.transports.errors import Deferred, Rejected, Unreachable

_JSON_BODY = '{"to": "{to}", "text": "{text}", "id": "{id}"}'
_quoted = partial(quote, safe="")
_PLACEHOLDER = re.compile(r"\{(to|text|id)\}")
# These may be about one message alone. After any other failure, the whole lane waits.
_PER_MESSAGE = (400, 410, 413, 422, 500)
_LONGEST_ANSWER = 65_536


class _NoRedirects(HTTPRedirectHandler):
    """Refuses redirects, which would turn the POST into a GET whose 200 would look like a delivery."""

    def redirect_request(self, *_arguments: Any) -> None:
        return None


def send(message: Outgoing) -> None:
    """Send the SMS. A status does not tell a wrong number from a wrong sender, so only `SMS_BAD_NUMBER` is final."""
    status, answer = _exchange(_request(message))
    taken = 200 <= status < 300
    if taken and (not settings.SMS_SUCCESS or re.search(settings.SMS_SUCCESS, answer)):
        return
    # A gateway's answer may quote the text, so it is left out if that holds a secret.
    cause = f"HTTP {status} {'' if message.secret_until else answer[:300]}"
    if settings.SMS_BAD_NUMBER and re.search(settings.SMS_BAD_NUMBER, answer):
        raise Rejected(cause)
    if taken:
        raise Deferred(f"The answer does not match SMS_SUCCESS: {cause}")
    raise Deferred(cause) if status in _PER_MESSAGE else Unreachable(cause)


def _exchange(request: Request) -> tuple[int, str]:
    try:
        try:
            response = build_opener(_NoRedirects).open(request, timeout=settings.SEND_TIMEOUT)
        except HTTPError as refusal:
            response = refusal
        with response:
            # Skip the body when the status is enough: a body that never ends would cause the SMS to be sent again.
            is_settled = 200 <= response.status < 300 and not settings.SMS_SUCCESS
            return response.status, "" if is_settled else response.read(_LONGEST_ANSWER).decode(errors="replace")
    except (OSError, HTTPException) as error:
        cause = getattr(error, "reason", error) if isinstance(error, OSError) else type(error).__name__
        raise Unreachable(f"{urlsplit(settings.SMS_URL).hostname}: {cause}") from None


def _request(message: Outgoing) -> Request:
    values = {"to": message.address, "text": message.body, "id": str(message.uid)}

    def filled(template: str, escape: Callable[[str], str] = _quoted) -> str:
        return _PLACEHOLDER.sub(lambda match: escape(values[match[1]]), template)

    url, headers, body = urlsplit(settings.SMS_URL), {"Idempotency-Key": values["id"]}, None
    if settings.SMS_AUTHORIZATION:
        headers["Authorization"] = settings.SMS_AUTHORIZATION
    elif url.username:
        credentials = unquote(f"{url.username}:{url.password or ''}")
        headers["Authorization"] = f"Basic {b64encode(credentials.encode()).decode()}"
    if template := settings.SMS_BODY or ("" if "{text}" in settings.SMS_URL else _JSON_BODY):
        is_json = template.startswith(("{", "["))
        body = (filled(template, lambda text: json.dumps(text)[1:-1]) if is_json else filled(template)).encode()
        headers["Content-Type"] = "application/json" if is_json else "application/x-www-form-urlencoded"
    return Request(filled(url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()), body, headers)
