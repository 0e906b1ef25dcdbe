"""The route and method of a request, for the log and the metrics. They never hold text from the caller."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import Resolver404, resolve


class Route(NamedTuple):
    name: str
    pattern: str


HEALTH, METRICS, UNKNOWN = Route("healthz", "/healthz"), Route("metrics", "/metrics"), Route("unknown", "unknown")
# Middleware answers these, so the URL map does not have them.
PROBES = {route.pattern + slash: route for route in (HEALTH, METRICS) for slash in ("", "/")}
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})


def method_of(request: HttpRequest) -> str:
    return request.method if request.method in _METHODS else "other"


def route_of(request: HttpRequest) -> Route:
    if probe := PROBES.get(request.path):
        return probe
    try:
        # A request that middleware has refused, or that failed there, has not been resolved.
        match = request.resolver_match or resolve(request.path_info)
    except Resolver404:
        return UNKNOWN
    return Route(match.view_name, f"/{match.route}")
