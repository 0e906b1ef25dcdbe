"""Loads files that change ten rows into the register in CITYGATE_HOME, as an upload does. Prints a table.

It gives the processor time from a file’s bytes to the end of its commit. Arguments select files by their name.
"""

import io
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from statistics import median
from typing import Any

from citygate.commands.startup import database
from common.dates import today
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_csv

_ROUNDS = 7
Tables = list[Output]


def _ten_stations() -> list[dict[str, Any]]:
    """Return a standing meter of each of ten stations that one DSO has always had, with series set-up and costs."""
    from compliance.models import Cost
    from stations.queries import METER_TABLE_ROWS

    of_ours = {"station__dso__code": "POLDER", "station__changes": None, "station__series": True}
    in_use = {"station__closed_on": None, "removed_on": None, "installed_on__isnull": False, "line__name": "1"}
    rows = METER_TABLE_ROWS.but(order=("id",)).rows(
        **of_ours, **in_use, station__in=Cost.objects.values("station"), limit=10
    )
    assert len(rows) == 10
    return rows


def _new_values(turn: int) -> dict[str, tuple[str, dict[str, Any]]]:
    """Return each file's table and cells, which differ with every turn. `...` is the station's or the meter's own."""
    text, day, year = f"Turn {turn}", today() - timedelta(days=turn), today().year - 1
    station = {"station": ..., "dso": "POLDER", "series": "yes"}
    placement = {"station": ..., "line": ..., "serial": ..., "installed_on": ...}
    cost = {"station": ..., "date": date(year, 6, 1), "kind": "revision", "paid_by": "dso", "amount": 100 + turn}
    readings = {"line_a": "1", "volume_a": 8_000 + turn, "line_b": "2", "volume_b": 8_010 + turn}
    return {
        "stations": ("stations", station | {"remarks": text}),
        "operators": ("stations", station | {"operator": ("tso", "dso")[turn % 2], "remarks": day}),
        "changes": ("changes", {"station": ..., "from": day, "metering_owner": ("tso", "dso")[turn % 2]}),
        "volumes": ("volumes", {"station": ..., "year": year, "volume": 9_000_000 + turn}),
        "lines": ("lines", {"station": ..., "line": text}),
        "meters": ("meters", placement | {"model": text}),
        "spares": ("spares", {"serial": f"S{turn}-{{}}", "dso": "POLDER", "external_id": f"S{turn}-{{}}"}),
        "controls": ("controls", {"serial": ..., "date": day, "kind": "revision", "certificate": text}),
        "series checks": ("series_checks", {"station": ..., "date": day, "reference": text} | readings),
        "new costs": ("costs", cost | {"reference": text}),
        "corrected costs": ("costs", cost | {"reference": f"Of party {turn // _ROUNDS}"}),
        "techniques": ("techniques", {"technique": f"{text} {{}}", "accuracy": 1, "dso": "POLDER"}),
        "meter types": ("meter_types", {"model": f"{text} {{}}", "transition": 0.2, "low_limit": 2, "high_limit": 1}),
        "flat list": ("list", station | placement | {"size": text, "annual_volume": 8_000_000 + turn}),
    }


def _typed(name: str, stations: list[dict[str, Any]]) -> Callable[[int], Tables]:
    def tables(turn: int) -> Tables:
        table, cells = _new_values(turn)[name]
        rows = [
            [own[column] if cell is ... else str(cell).format(index) for column, cell in cells.items()]
            for index, own in enumerate(stations)
        ]
        return [Output(table, list(cells), rows)]

    return tables


def _exported() -> Callable[[int], Tables]:
    """Edit ten other rows of one export in each turn, and delete the rest from all its tables."""
    from compliance.exporting import exported_tables

    @cache
    def export() -> Tables:
        return [
            replace(table, rows=list(table.rows) if table.name == "stations" else []) for table in exported_tables()
        ]

    def edited(table: Output, turn: int) -> Output:
        rows = [dict(zip(table.header, row, strict=True)) for row in list(table.rows)[-10 * turn - 10 :][:10]]
        return replace(table, rows=[list((row | {"name": f"Turn {turn}"}).values()) for row in rows])

    return lambda turn: [edited(table, turn) for table in export()]


def _seconds(tables: Tables) -> float:
    from core.exchange.services import receive

    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for table in tables:
            archive.writestr(f"{table.name}.csv", to_csv(table))
    start = time.process_time()
    file = receive(InputFile("ten.zip", data.getvalue()), load=True, answers=["another"], may_queue=True)
    seconds = time.process_time() - start
    if file.status != "loaded":
        raise RuntimeError(f"{[table.name for table in tables]} is {file.status}: {file.report}")
    return seconds


def measure(wanted: list[str]) -> Iterator[str]:
    from accounts.models import User
    from benchmarks.pages import credentials
    from core.scope import acting_as

    stations, viewers = _ten_stations(), []
    for party in ("TSO", "POLDER"):
        credentials(party)
        viewers.append(User.objects.latest("pk").viewer())
    yield "| ten rows of | ms as the TSO | ms as a DSO |\n| --- | --- | --- |"
    for name in (name for name in (*_new_values(0), "export") if not wanted or any(x in name for x in wanted)):
        times = []
        for index, viewer in enumerate(viewers[:1] if name == "meter types" else viewers):  # the TSO keeps those
            tables = _exported() if name == "export" else _typed(name, stations)
            with acting_as(viewer):
                turns = range(index * _ROUNDS, (index + 1) * _ROUNDS)
                times.append(median(_seconds(tables(turn)) for turn in turns))
        yield f"| {name} | {times[0] * 1000:.0f} | {f'{times[1] * 1000:.0f}' if times[1:] else ''} |"


if __name__ == "__main__":
    with database():
        print(*measure(sys.argv[1:]), sep="\n")
