"""`python -m benchmarks.instruments` gives the fleet in CITYGATE_HOME its measuring chains.

Each line gets a converter and two transmitters and each GOS a chromatograph, all with three yearly tests. The lines of
every second station get index readings. None of it is in the register file, on which `assess` and `load` are timed.
"""

# ruff: noqa: E402
from datetime import timedelta
from decimal import Decimal
from itertools import product

from django.db import transaction
from django.utils import timezone

from citygate.commands.startup import database, set_up
from common.dates import today

set_up()

from citygate.demo.chains import Part, add_part, add_standards, parts_of
from compliance import gas
from compliance.columns.instruments import CHROMATOGRAPH
from core.scope import SYSTEM
from core.writing import Batch
from operations.services.readings import save_reading
from stations.models import Station

_STATIONS_AT_ONCE = 100
# The last tests are spread over more than a year, so that a few are overdue.
_DAYS = 375
_QUARTERS = 4


def _add_readings(batch: Batch, code: str, lines: list[str]) -> None:
    for line, back in product(lines, range(1, _QUARTERS + 1)):
        reading = {"read_at": timezone.now() - timedelta(91 * back), "index": Decimal(10**7 - back * 600_000)}
        save_reading(batch, None, reading | {"station": code, "line": line})


def main() -> None:
    stations = list(Station.objects.filter(closed_on=None).order_by("pk").prefetch_related("lines"))
    with_chromatograph = {station.gos_id: station for station in reversed(stations)}
    batch = Batch(SYSTEM)
    add_standards(batch, today())
    for index, station in enumerate(stations):
        lines = [line.name for line in station.lines.all()]
        parts = list(parts_of(station.code, lines))
        if with_chromatograph[station.gos_id] is station:
            parts.append(Part(station.code, "", CHROMATOGRAPH))
        for part in parts:
            add_part(batch, part, gas.TYPICAL["H"], today() - timedelta(1 + index * 37 % _DAYS))
        if index % 2 == 0:
            _add_readings(batch, station.code, lines)
        if (index + 1) % _STATIONS_AT_ONCE == 0:
            batch.commit()
            batch = Batch(SYSTEM)
    batch.commit()


with database(), transaction.atomic():
    main()
