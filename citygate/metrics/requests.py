"""Counting and timing requests."""

import logging
import time
from collections.abc import Callable, Iterable

from django.http import HttpRequest, HttpResponse
from prometheus_client import Counter, Histogram, Metric, values
from prometheus_client.multiprocess import MultiProcessCollector

from citygate.metrics import processes
from citygate.request_labels import method_of, route_of

logger = logging.getLogger(__name__)

if processes.folder():
    values.ValueClass = values.MultiProcessValue(processes.slot)

_LABELS = ("route", "method", "status")
_SECONDS = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30)
_COUNT = Counter("citygate_requests", "Requests answered.", _LABELS, registry=None)
_DURATION = Histogram(
    "citygate_request_duration_seconds", "Time until the answer starts.", _LABELS, registry=None, buckets=_SECONDS
)


def counted(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = get_response(request)
        seconds, labels = time.perf_counter() - started, (route_of(request).name, method_of(request))
        try:
            _COUNT.labels(*labels, response.status_code).inc()
            _DURATION.labels(*labels, response.status_code).observe(seconds)
        except OSError as error:  # the work is done, so its answer must leave
            logger.warning("A request could not be counted: %s", error)
        return response

    return middleware


def totals() -> Iterable[Metric]:
    """Return the request metrics of all the server's processes."""
    if shared := processes.folder():
        return list(MultiProcessCollector(None, str(shared)).collect())
    metrics = [*_COUNT.collect(), *_DURATION.collect()]
    for metric in metrics:  # the sum over processes has no times of creation either
        metric.samples = [sample for sample in metric.samples if not sample.name.endswith("_created")]
    return metrics
