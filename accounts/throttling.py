"""The API's rate limits, and the address that a request counts for. docs/signing-in.md states them."""

import ipaddress
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from common.rates import RateLimit

API_REQUESTS = RateLimit(settings.API_REQUESTS_PER_MINUTE, 60)
OPEN_API_REQUESTS = RateLimit(60, 60)


def client_address(request: HttpRequest | Request) -> str:
    """Behind the proxy it is the address that the proxy added: a caller can make up any earlier one."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").rpartition(",")[2].strip() if settings.BEHIND_TLS else ""
    if (known := _without_port(forwarded) or _without_port(request.META.get("REMOTE_ADDR", ""))) is None:
        return ""
    if isinstance(known, ipaddress.IPv6Address):
        # One connection has a whole /64.
        return str(known.ipv4_mapped or ipaddress.ip_network((int(known), 64), strict=False))
    return str(known)


def _without_port(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """Azure's gateway adds the caller's port, to an IPv6 address with or without brackets."""
    for address in (text, text.rpartition(":")[0]):
        with suppress(ValueError):
            return ipaddress.ip_address(address.removeprefix("[").removesuffix("]"))
    return None


class ApiThrottle(BaseThrottle):
    """Per user or, without a token, per address. Reporting or acknowledging an incident is never held back."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.method == "POST" and getattr(view, "basename", "") == "incidents":
            return True
        known = request.user.is_authenticated
        limit, key = (API_REQUESTS, request.user.pk) if known else (OPEN_API_REQUESTS, client_address(request))
        self._seconds = limit.wait(key)
        limit.count(key)
        return not self._seconds

    def wait(self) -> int:
        return self._seconds
