"""`python -m benchmarks.fleet STATIONS FOLDER` writes the demo's kind of fleet at any size."""

import sys
from pathlib import Path

from citygate.commands.startup import set_up
from common.dates import today
from formats.tables.writers import to_csv


def main(stations: int, folder: Path) -> None:
    set_up()
    from portal.demo.fleet import fictional_fleet

    folder.mkdir()
    for table in fictional_fleet(today(), stations):
        (folder / f"{table.name}.csv").write_bytes(to_csv(table))


main(int(sys.argv[1]), Path(sys.argv[2]))
