from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal

from benchmarks.load.participants import Site
from common.gas_time import GAS
from formats.mia.header import Header
from formats.mia.infeed_writer import LineDay, write_infeed
from formats.readings import PointName

_GCV = Decimal("11.48")


def infeed_file(sites: Sequence[Site], days: Iterable[date]) -> bytes:
    """Return an Infeed-GCV file for stations of one DSO."""
    rows = [
        LineDay.measured(PointName(ean, site.ean, site.code, line, site.gos_ean), day, hourly_volumes(day), _GCV)
        for day in days
        for site in sites
        for line, ean in zip("12", site.line_eans, strict=True)
    ]
    return write_infeed(Header(datetime.now(UTC), sites[0].tso_gln, sites[0].dso_gln, sites[0].dso_gln), rows)


def hourly_volumes(day: date) -> list[int]:
    return [1_000 + 10 * hour + day.day for hour in range(GAS.length(day))]
