"""`python -m benchmarks.one_request HEADERS URL [BODY]` answers one request, and prints its peak memory as JSON.

Without arguments it works off the waiting files instead, as a worker does.
"""

import json
import resource
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from wsgiref.util import setup_testing_defaults

from citygate.commands.startup import set_up


def _answer(headers: str, url: str, body: str = "") -> dict[str, Any]:
    from citygate.wsgi import application
    from core.exchange import jobs

    jobs.SECONDS_TO_BEGIN = 0  # the worker is measured afterwards
    path, _mark, query = url.partition("?")
    environ: dict[str, Any] = {"PATH_INFO": path, "QUERY_STRING": query, "HTTP_HOST": "localhost"} | json.loads(headers)
    statuses: list[str] = []
    with ExitStack() as stack:
        if body:
            environ |= {"REQUEST_METHOD": "POST", "CONTENT_LENGTH": str(Path(body).stat().st_size)}
            environ["wsgi.input"] = stack.enter_context(Path(body).open("rb"))
        setup_testing_defaults(environ)
        start_response: Any = lambda status, _headers: statuses.append(status)  # noqa: E731
        size = sum(map(len, application(environ, start_response)))
    return {"status": int(statuses[0][:3]), "bytes": size}


def _work() -> dict[str, Any]:
    from core.exchange.background import run_waiting_jobs
    from core.exchange.models import InboxFile

    run_waiting_jobs()
    return dict(InboxFile._base_manager.values("id", "status").latest("pk"))


if __name__ == "__main__":
    set_up()
    outcome = _answer(*sys.argv[1:]) if sys.argv[1:] else _work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps(outcome | {"peak": peak}))
