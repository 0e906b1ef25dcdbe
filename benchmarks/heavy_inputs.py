"""`python -m benchmarks.heavy_inputs REGISTER FOLDER` writes large uploads, and adds large records to the register.

It prints what the requests need to know, as JSON.
"""

import csv
import json
import sys
import zipfile
from datetime import date, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from django.db import transaction

from benchmarks.market_files import infeed_month
from benchmarks.metering_pages import populate
from benchmarks.pages import credentials
from citygate.commands.startup import database
from common.dates import add_years, today
from common.gas_time import days_between
from formats.tables.writers import Output, to_csv, to_xlsx

STATEMENT_LINES = 10_000
_PRINTED = 600


def _flat_list(rows: int, prefix: str, dso: str) -> Output:
    """Return a flat list, whose rows are the heaviest: a station with line, meter, volume, control and series check."""
    header = (
        "station,dso,series,annual_volume,last_series_check,line,serial,installed_on,last_control,last_control_kind"
    )
    rest = ("2020-01-01", "2022-01-01", "revision")
    own = ([f"{prefix}{n}", dso, "yes", 9_000_000, "2024-01-01", 1, f"{prefix}-{n}", *rest] for n in range(rows))
    return Output("list", header.split(","), own)


def _uploads(register: Path, folder: Path) -> None:
    from core.exchange import weight

    for name in ("controls", "stations"):
        with (register / f"{name}.csv").open(encoding="utf-8-sig") as file:
            header, *rows = islice(csv.reader(file), 11)
        (folder / f"{name}.csv").write_bytes(to_csv(Output(name, header, rows)))
    (folder / "light.csv").write_bytes(to_csv(_flat_list(weight.ROWS - 1, "LIGHT", "POLDER")))
    with (register / "stations.csv").open(encoding="utf-8-sig") as file:
        codes = [row["station"] for row in csv.DictReader(file)]
    costs = ([codes[n % len(codes)], "2024-03-01", "series_measurement", 540, "tso", f"B-{n}"] for n in range(99_999))
    header = ["station", "date", "kind", "amount", "paid_by", "reference"]
    (folder / "long.xlsx").write_bytes(to_xlsx([Output("costs", header, costs)]))
    with zipfile.ZipFile(folder / "packed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(8):
            archive.writestr(f"{number}.csv", b"serial,make\n" + (b"S-1," + b"x" * 995 + b"\n") * 24_000)
    (folder / "infeed.txt").write_bytes(infeed_month(4_400, date(2024, 1, 1)))
    (folder / "small-infeed.txt").write_bytes(infeed_month(85, date(2024, 3, 1)))


def _records() -> dict[str, Any]:
    """Add a DSO of the largest size that is printed, with a long statement, and a station with seven years of hours."""
    from compliance.models import Cost
    from core.exchange.services import receive
    from core.parties.models import Party
    from formats.tables.sources import InputFile
    from stations.models import Station

    receive(InputFile("list.csv", to_csv(_flat_list(_PRINTED, "PRINT", "PRINT"))), load=True)
    year = today().year - 1
    rows = (
        [f"PRINT{n % _PRINTED}", date(year, 6, 1), "series_measurement", 540, "tso", f"INV-{n}"]
        for n in range(STATEMENT_LINES)
    )
    header = ["station", "date", "kind", "amount", "paid_by", "reference"]
    receive(InputFile("costs.csv", to_csv(Output("costs", header, rows))), load=True)
    assert Cost.objects.filter(dso=Party.objects.get(code="PRINT")).count() == STATEMENT_LINES
    station = Station.objects.filter(current_dso__code="POLDER", closed_on=None).order_by("code")[0]
    first, last = add_years(today(), -7), today() - timedelta(1)
    with transaction.atomic():
        days = days_between(first, last)
        populate(station, [days[start : start + 30] for start in range(0, len(days), 30)])
    return {"year": year, "station": station.code, "first": str(first), "last": str(last)}


if __name__ == "__main__":
    with database():
        _uploads(Path(sys.argv[1]), Path(sys.argv[2]))
        cookie, token = credentials("TSO")
        print(json.dumps(_records() | {"cookie": cookie["Cookie"], "token": token["Authorization"]}))
