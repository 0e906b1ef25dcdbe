from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from citygate.commands import options as shared_options
from citygate.commands.output import as_json, print_faults, tell, write, writing
from formats.toe.table import read_volumes
from formats.toe.writing import ToeFile, write_files


def add_arguments(parser: ArgumentParser) -> None:
    about = "the table `volumes`: a workbook, a CSV file, or a folder or .zip of CSV files"
    parser.add_argument("path", type=Path, metavar="PATH", help=about)
    parser.add_argument("--month", type=shared_options.a_month, required=True, help="such as 2026-10")
    parser.add_argument("--output", type=Path, required=True, metavar="FOLDER", help="it is made if it is not there")
    parser.add_argument("--format", choices=("table", "json"), default="table")
    shared_options.add_decimal(parser)


def run(options: Namespace) -> int:
    volumes = read_volumes(options.path, options.month, options.decimal)
    print_faults(volumes.warnings)
    names = _save(write_files(volumes.series, volumes.month, uuid4(), datetime.now(UTC)), options.output)
    if not names:
        tell("No quarter-hour has a volume above zero, so there are no files.")
    write(as_json({"files": names}) if options.format == "json" else "".join(f"{name}\n" for name in names).encode())
    return 0


def _save(files: Iterable[ToeFile], folder: Path) -> list[str]:
    """Save all files or none, and return their names. They are moved into the folder once the last is written."""
    names = []
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".toe-", dir=folder) as drafts:
            for file in files:
                with Path(drafts, file.name).open("wb") as draft:
                    draft.writelines(file.parts)
                names.append(file.name)
            try:
                for name in names:
                    Path(drafts, name).rename(folder / name)
            except BaseException:
                for name in names:
                    (folder / name).unlink(missing_ok=True)
                raise
    return names
