"""`/metrics`, answered ahead of sign-in and the host check, to whoever has the token."""

from collections.abc import Callable, Iterable
from hashlib import sha256
from hmac import compare_digest

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from prometheus_client import Metric, generate_latest
from prometheus_client.registry import Collector

from citygate.metrics import requests, state
from citygate.request_labels import METRICS, PROBES

_TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8"


class _Everything(Collector):
    def collect(self) -> Iterable[Metric]:
        return [*state.gauges(), *requests.totals()]


def served(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        return _answer(request) if PROBES.get(request.path) is METRICS else get_response(request)

    return middleware


def _answer(request: HttpRequest) -> HttpResponse:
    scheme, _space, token = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    given, expected = (sha256(each.strip().encode()).digest() for each in (token, settings.METRICS_TOKEN))
    if scheme.lower() != "bearer" or not compare_digest(given, expected):
        return HttpResponse(
            "This takes the metrics token.\n", "text/plain", 401, headers={"WWW-Authenticate": "Bearer"}
        )
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    return HttpResponse(generate_latest(_Everything()), _TEXT_FORMAT, headers={"Cache-Control": "no-store"})
