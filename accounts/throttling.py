"""The API's rate limits, and the client address that a request is counted under. See docs/reference/limits.md."""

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
    """Return the client's IPv4 address or IPv6 network.

    Behind the proxy, only the last forwarded address is trusted, because a caller can make up the earlier ones.
    """
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").rpartition(",")[2].strip() if settings.BEHIND_TLS else ""
    if (known := _without_port(forwarded) or _without_port(request.META.get("REMOTE_ADDR", ""))) is None:
        return ""
    if isinstance(known, ipaddress.IPv6Address):
        # One subscriber has a whole /64 network.
        return str(known.ipv4_mapped or ipaddress.ip_network((int(known), 64), strict=False))
    return str(known)


def _without_port(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """Parse an address that may end in a port, which Azure's gateway adds, also to IPv6 without brackets."""
    for address in (text, text.rpartition(":")[0]):
        with suppress(ValueError):
            return ipaddress.ip_address(address.removeprefix("[").removesuffix("]"))
    return None


class ApiThrottle(BaseThrottle):
    """Limits requests per user or, without a token, per address. A POST about an incident is never limited."""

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
