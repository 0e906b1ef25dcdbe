"""What is noted of each request. Imports wait until they are needed, as `processes` runs before Django does."""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from django.http import HttpRequest, HttpResponse

    Handler = Callable[[HttpRequest], HttpResponse]


def middleware(get_response: "Handler") -> "Handler":
    """The metrics and the request's line in the log. Whichever is off is left out of the chain."""
    from django.conf import settings

    from citygate.logs import requests as log

    if settings.METRICS_TOKEN:
        from citygate.metrics.endpoint import served
        from citygate.metrics.requests import counted

        get_response = counted(served(get_response))
    return log.logged(get_response) if log.logger.isEnabledFor(logging.INFO) else get_response
