"""`python -m benchmarks.fleet STATIONS FOLDER [PREFIX]` writes the demo's kind of fleet at any size."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from citygate.commands.startup import set_up
from common.dates import today
from formats.tables.writers import Output, to_csv


def main(stations: int, folder: Path, prefix: str = "") -> None:
    set_up()
    from citygate.demo.fleet import fictional_fleet

    folder.mkdir()
    for table in fictional_fleet(today(), stations):
        (folder / f"{table.name}.csv").write_bytes(to_csv(_renamed(table, prefix) if prefix else table))


def _renamed(table: Output, prefix: str) -> Output:
    """Put the prefix before each code, serial number and external id, and drop the EANs, which are unique too."""

    def cell(name: str, value: Any) -> Any:
        if value and name in ("station", "serial", "serial_a", "serial_b", "external_id"):
            return f"{prefix}{value}"
        return None if name in ("ean", "line_ean") else value

    return replace(table, rows=[list(map(cell, table.header, row)) for row in table.rows])


main(int(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:])
