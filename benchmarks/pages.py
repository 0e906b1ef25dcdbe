"""Requests to the WSGI application on the register in CITYGATE_HOME, taking turns with the floor. Prints JSON.

With arguments, only the requests whose name holds one of them.
"""

import json
import sys
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

from django.db import connection
from django.test import Client, RequestFactory

from citygate.commands.startup import database
from common.dates import add_years, today

_METERING = (
    *("/metering/", "/series-runs/", "/series-runs/all/", "/metering/flags/", "/metering/waiting/"),
    *("/metering/access-points/", "/files/"),
)
# The instrument is the first converter of station 50101, after the reference standards.
_CHAIN = (
    *("/instruments/", "/instrument-tests/", "/instruments/5/", "/stations/50101/uncertainty/"),
    *("/spares/needed/", "/index-readings/"),
)
_HISTORY = ("/history/", "/history/?result=missed", "/history/rate/", "/lapses/")
_PLANNING = ("/planning/board/", "/plans/answers/", "/technicians/", "/planning-runs/")
_PAGES = (
    *("/", "/due/", "/stations/", "/stations/50101/", "/meters/", "/meters/2/"),
    *("/missing/", "/series-checks/", "/controls/", "/costs/", "/audit/"),
    *("/cases/", "/spares/", "/series-checks/30/", "/stations/50101/drift/", "/planning/", "/cost-statements/"),
    *("/plans/", "/incidents/", "/incidents/board/", "/incidents/times/", "/notices/", "/contacts/"),
    *("/visits/", "/inspections/", "/offtake-forecasts/", "/corrections/"),
    *_HISTORY,
    *("/map/", "/map/stations/"),
    *_PLANNING,
    *_CHAIN,
    *_METERING,
)
_ROUTES = (
    *("stations", "meters", "controls", "series-checks", "costs", "obligations", "cases", "cost-statements"),
    *("plans", "incidents", "notices", "metering", "series-runs", "flags", "metering-points", "access-points", "files"),
    *("instruments", "instrument-tests", "uncertainties", "corrections"),
    *("lapses", "station-years", "compliance-rates"),
)
_REPEATS = 60


def credentials(party: str) -> tuple[dict[str, str], dict[str, str]]:
    from accounts.services.tokens import create_token
    from accounts.services.users import accept_terms, add_user
    from core.parties.models import Party
    from core.scope import SYSTEM
    from core.writing import Batch

    batch = Batch(SYSTEM)
    details = {
        "email": f"{time.time_ns()}@bench.example",
        "name": "Bench",
        "mobile": "+32470000000",
        "role": "engineer",
    }
    user = add_user(batch, party=Party.objects.get(code=party), password=None, **details)
    accept_terms(batch, user)
    token = create_token(batch, user, "bench")
    batch.commit()
    return _signed_in(user), {"Authorization": f"Bearer {token}"}


def _signed_in(user: Any) -> dict[str, str]:
    client = Client()
    client.force_login(user)
    return {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}


def _of_the_latest_run() -> list[tuple[str, str, dict[str, str], str]]:
    """Return the requests of the technician with the first visit: their day, its copy for the phone, and the run."""
    from compliance.planning.models import Plan, Run

    plan = Plan.objects.filter(person__technician__isnull=False).earliest("date", "pk")
    cookie, run = _signed_in(plan.person), f"/planning-runs/{Run.objects.latest('pk').pk}/"
    return [("/my-day/", "", cookie, "8 ×"), ("/my-day/copy/", "", cookie, "1 s"), (run, "", cookie, "1 s")]


def _seconds(application: Any, url: str, headers: dict[str, str]) -> float:
    def start_response(status: str, _headers: Any) -> None:
        if not status.startswith("200"):
            raise RuntimeError(f"{url} answered {status}")

    environ = RequestFactory().get(url, headers=headers | {"Host": "localhost"}).environ
    start = time.perf_counter()
    response = application(environ, start_response)
    b"".join(response)
    response.close()
    return time.perf_counter() - start


def _queries(application: Any, url: str, headers: dict[str, str]) -> int:
    seen = []

    def count(execute: Any, *arguments: Any) -> Any:
        seen.append(arguments[0])
        return execute(*arguments)

    with connection.execute_wrapper(count):
        _seconds(application, url, headers)
    return len(seen)


def _target(url: str) -> str:
    """The dashboard and a station's page hold many lists, and may take longer than one."""
    return "12 ×" if url in ("/", "/stations/50101/") else "8 ×"


def measure(wanted: list[str]) -> Iterator[dict[str, Any]]:
    with database():
        (cookie, token), (dso_cookie, dso_token) = credentials("TSO"), credentials("POLDER")
        of_the_run = _of_the_latest_run()
    from benchmarks.floor import bare_application
    from citygate.wsgi import application

    floor = bare_application()
    requests = [
        *((url, "", cookie, _target(url)) for url in _PAGES),
        (f"/cost-statements/POLDER/{today().year}/", "", cookie, "12 ×"),
        *(
            (url, " as a DSO", dso_cookie, _target(url))
            for url in (
                *_PAGES[:4],
                "/series-checks/",
                "/controls/",
                "/spares/",
                *_PLANNING[:2],
                *_HISTORY,
                *_CHAIN,
                *_METERING,
            )
        ),
        *((f"/api/v1/{route}/", "", token, "5 ×") for route in _ROUTES),
        *((f"/api/v1/{route}/", " as a DSO", dso_token, "5 ×") for route in _ROUTES),
        *of_the_run,
        (f"/due/?as_of={add_years(today(), 1)}", "", cookie, "1 s"),
        ("/forecast/", "", cookie, "1 s"),
    ]
    for url, who, headers, target in requests:
        name = f"`{url}`{who}"
        if wanted and not any(part in name for part in wanted):
            continue
        queries = _queries(application, url, headers)
        repeats = range(3 if target == "1 s" else _REPEATS)
        pairs = [(_seconds(application, url, headers), _seconds(floor, "/", {})) for _ in repeats]
        seconds, bare = (median(column) for column in zip(*pairs, strict=True))
        yield {"name": name, "seconds": seconds, "floor": bare, "target": target, "queries": queries}


if __name__ == "__main__":
    print(json.dumps(list(measure(sys.argv[1:]))))
