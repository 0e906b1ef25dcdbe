"""Prometheus metrics. Imports are deferred here, because `processes` is imported before Django is set up."""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from django.http import HttpRequest, HttpResponse

    Handler = Callable[[HttpRequest], HttpResponse]


def middleware(get_response: "Handler") -> "Handler":
    """Add the metrics and the request log to the middleware chain, each only if it is on."""
    from django.conf import settings

    from citygate.logs import requests as log

    if settings.METRICS_TOKEN:
        from citygate.metrics.endpoint import served
        from citygate.metrics.requests import counted

        get_response = counted(served(get_response))
    return log.logged(get_response) if log.logger.isEnabledFor(logging.INFO) else get_response
