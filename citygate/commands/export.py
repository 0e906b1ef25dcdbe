from argparse import ArgumentParser, Namespace
from pathlib import Path

from citygate.commands.output import tell, write, writing
from citygate.commands.progress import showing_progress
from citygate.commands.startup import database
from common import progress
from common.faults import Refused
from common.messages import say
from common.progress import Step
from compliance.register.tables import RARE_TABLES
from formats.tables.sources import TABLE_SUFFIXES
from formats.tables.writers import Output, to_csv, to_xlsx


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a .xlsx, or a folder for a CSV file per table")


def run(options: Namespace) -> int:
    path: Path = options.path
    suffix = path.suffix.lower()
    if suffix != ".xlsx" and suffix in (*TABLE_SUFFIXES, ".zip"):
        raise Refused.because(say("The register is written to a .xlsx or to a folder."), file=str(path))
    with database(create=False), showing_progress(path.name):
        from compliance.exporting import exported_tables

        _write(exported_tables(), path)
    tell(f"The register is written to {path}.")
    return 0


def _write(tables: list[Output], path: Path) -> None:
    progress.begin(Step.WRITING)
    if path.suffix.lower() == ".xlsx":
        write(to_xlsx(tables), path)
    else:
        with writing(path):
            path.mkdir(parents=True, exist_ok=True)
        # A table that an earlier export wrote here, and that is empty now, must not be loaded with this one.
        for name in {table.name for table in RARE_TABLES} - {table.name for table in tables}:
            with writing(path):
                (path / f"{name}.csv").unlink(missing_ok=True)
        for table in tables:
            write(to_csv(table), path / f"{table.name}.csv")
