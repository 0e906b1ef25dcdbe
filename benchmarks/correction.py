"""`python -m benchmarks.correction` times a correction over five years of hours, in an empty CITYGATE_HOME.

It is a ramp with three starts to choose from, on values that came in daily files. Each of three lines gets one.
"""

# ruff: noqa: E402
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from statistics import median
from typing import Any

from django.db import transaction
from django.test import Client

from citygate.commands.startup import database, set_up
from common.dates import BELGIUM, add_years, today

set_up()

from benchmarks.metering_pages import populate
from benchmarks.pages import credentials
from citygate.demo.loading import load
from common.gas_time import GAS, days_between
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_xlsx
from metering.models import Flag
from metering.models.review import FlagKind
from stations.models import Station

_YEARS = 5
_LINES = "1", "2", "3"
_DAYS = days_between(add_years(today(), -_YEARS), today() - timedelta(2))
_START, _END = GAS.start(_DAYS[0]), GAS.end(_DAYS[-1])
_API = "/api/v1/corrections/"


def _prepare() -> None:
    parties = [("TSO", "Fictional Transport", "tso"), ("DSO", "Fictional Grid", "dso")]
    placed = date(_DAYS[0].year - 3, 1, 1)
    checks = [("101", _DAYS[0] - timedelta(1), line, 8_000, "2", 8_010) for line in ("1", "3")]
    tables = [
        Output("parties", ("code", "name", "role"), parties),
        Output("stations", ("station", "name", "dso", "series", "gos"), [("101", "Fictional", "DSO", "yes", "One")]),
        Output("meters", ("station", "line", "serial", "installed_on"), [("101", x, f"M{x}", placed) for x in _LINES]),
        Output("series_checks", ("station", "date", "line_a", "volume_a", "line_b", "volume_b"), checks),
    ]
    load(InputFile("register.xlsx", to_xlsx(tables)))
    with transaction.atomic():
        populate(station := Station.objects.get(), [[day] for day in _DAYS])
        # The random values have no change of share to find, so the flags are put there.
        one, two, three = station.lines.order_by("name")
        flagged = {"kind": FlagKind.SHARE, "start": GAS.start(_DAYS[30]), "end": _END, "hours": 1, "size": Decimal(1)}
        for line in (one, three):
            Flag.objects.create(station=station, line=line, other_line=two, reason={}, **flagged)


def _client(headers: dict[str, str]) -> Client:
    return Client(headers=headers | {"Host": "localhost"})


def _timings() -> Iterator[tuple[str, list[tuple[float, float]]]]:
    """Yield each request's name with the seconds that it took each time, by the clock and on the processor."""
    with database():
        _prepare()
        (page, api), (_, dso) = (map(_client, credentials(party)) for party in ("TSO", "DSO"))
    taken = defaultdict(list)

    def timed(name: str, request: Callable[[], Any], shows: str) -> Any:
        clock, processor = time.perf_counter(), time.process_time()
        response = request()
        taken[name].append((time.perf_counter() - clock, time.process_time() - processor))
        if response.status_code not in (200, 201) or shows.encode() not in response.content:
            raise RuntimeError(f"{name} answered {response.status_code}: {response.content[:500]!r}")
        return response

    page.get("/corrections/")  # the first request of a process imports the views
    period = {name: f"{at.astimezone(BELGIUM):%Y-%m-%dT%H:%M}" for name, at in (("from", _START), ("until", _END))}
    for line in _LINES:
        draft = {"station": "101", "line": line, "error_percent": "-1.3", "shape": "ramp"} | period
        preview = partial(page.post, "/stations/101/new/correction/", draft, headers={"X-Preview": "1"})
        timed("the form's live preview", preview, "share changed")
        made = timed("POST `corrections/`", partial(api.post, _API, draft, "application/json"), "checksum").json()
        timed("its page", partial(page.get, f"/corrections/{made['id']}/"), "share changed")
        approval = f"{_API}{made['id']}/approve/", {"checksum": made["checksum"]}, "application/json"
        timed("the first approval", partial(api.post, *approval), '"awaiting_dso"')
        timed("the second approval, which freezes it", partial(dso.post, *approval), '"approved"')
    yield from taken.items()


def main() -> None:
    print("| request | median ms | longest ms | median CPU ms | target |\n| --- | --- | --- | --- | --- |")
    for name, times in _timings():
        clock, processor = zip(*times, strict=True)
        figures = " | ".join(f"{1000 * each:.0f}" for each in (median(clock), max(clock), median(processor)))
        print(f"| {name} | {figures} | 1 s |")


if __name__ == "__main__":
    main()
