"""Reads a file into a register: finds its sheets, parses the rows, merges them and checks across rows."""

import io
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from common import dates
from common.faults import Fault, Place, Refused, has_errors
from common.memory import without_cycle_collection
from common.messages import say
from common.questions import Questions
from compliance.register import flat
from compliance.register.exported import accept_row_ids, take_exported
from compliance.register.merging import merge
from compliance.register.merging.state import Merge
from compliance.register.recognition import is_header, lay_out_sheets
from compliance.register.records import Register
from compliance.register.tables import FLAT, REQUIRED_TABLES
from compliance.rules import Facts
from formats.tables import limits
from formats.tables.layout import UNEVEN_ROW
from formats.tables.reader import Row, read_rows
from formats.tables.sources import InputFile, read_sheets


@dataclass(frozen=True, slots=True)
class RegisterFile:
    facts: Facts
    warnings: list[Fault]


@dataclass(frozen=True, slots=True)
class Merged:
    """The result of a merge. With an error in `faults`, the register is incomplete and only good for finding more."""

    register: Register
    facts: Facts
    rows: int
    faults: list[Fault]


def read_register(
    path: Path | str, *, as_of: date | None = None, today: date | None = None, decimal: str | None = None
) -> RegisterFile:
    """Read a workbook, a folder or zip of CSV files, or a flat list. Raises `Refused` with every fault.

    A flat list's annual volume is that of the year before `as_of`. Work dated after `today` is refused. `decimal`,
    `"point"` or `"comma"`, settles numbers that can be read in two ways.
    """
    today = today or dates.today()
    source = (
        compressed(InputFile.from_path(path, limits.BULK_BYTES)) if Path(path).is_dir() else InputFile.from_path(path)
    )
    merged = read_into(Register(), source, today, as_of or today, decimal)
    faults = [fault for fault in in_file_order(merged.faults) if fault.code != "created"]
    if has_errors(faults):
        raise Refused(faults)
    return RegisterFile(merged.facts, faults)


def compressed(folder: InputFile) -> InputFile:
    """A large folder counts as its .zip would, so that the export of a large register is within the limit."""
    if len(folder.data) <= limits.FILE_BYTES:
        return folder
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(folder.data)) as stored, zipfile.ZipFile(data, "w") as packed:
        for member in stored.namelist():
            packed.writestr(zipfile.ZipInfo(member), stored.read(member), zipfile.ZIP_DEFLATED, compresslevel=1)
    return InputFile(folder.name, data.getvalue())


@without_cycle_collection()
def read_into(
    register: Register,
    source: InputFile,
    today: date,
    as_of: date,
    decimal: str | None,
    max_rows: int = limits.ROWS,
    questions: Questions | None = None,
) -> Merged:
    """Merge a file into `register`. Raises `Refused` where a fault leaves no rows to look at.

    While one of `questions` is open, the result rests on a guess.
    """
    sheets, faults = read_sheets(source, is_header, max_rows)
    layouts = lay_out_sheets(sheets, register, today, faults)
    accept_row_ids(layouts, faults)
    present = {layout.table.name for layout in layouts}
    if any(fault.level == "error" and fault.code != UNEVEN_ROW for fault in faults):
        # With a table unread, a merge would only report what refers to it. The other tables' cells can be judged.
        read_rows(layouts, today, decimal, faults)
        raise Refused(in_file_order(faults))
    if not any(layout.rows for layout in layouts):
        raise Refused([*faults, Fault(say("The file has no data rows."), Place(source.name))])
    if FLAT.name not in present and not register["stations"]:
        if missing := [_missing(table.name, source) for table in REQUIRED_TABLES if table.name not in present]:
            raise Refused([*faults, *missing])

    tables: defaultdict[str, list[Row]] = defaultdict(list)
    for layout, rows in zip(layouts, read_rows(layouts, today, decimal, faults), strict=True):
        tables[layout.table.name] += rows
    count = sum(map(len, tables.values()))
    flat.expand(tables.pop(FLAT.name, []), as_of.year - 1, tables, faults)
    register.fetch_for([name for name, rows in tables.items() if rows])
    export = take_exported(layouts, tables, register.past.is_own if register.past else None, faults)
    is_readable = not has_errors(faults)
    facts = merge(Merge(register, today, Place(source.name), faults, questions or Questions()), tables, export)
    if is_readable and questions and questions.are_open:  # the errors may be the guess's
        faults = [fault for fault in faults if fault.level != "error"]
    return Merged(register, facts, count, faults)


def in_file_order(faults: list[Fault]) -> list[Fault]:
    """Return each fault once: errors first, and within a level by their place in the file."""
    levels = ("error", "warning", "note")
    return sorted(
        dict.fromkeys(faults),
        key=lambda fault: (levels.index(fault.level), fault.place.file, fault.place.sheet, fault.place.row or 0),
    )


def _missing(table: str, source: InputFile) -> Fault:
    message = say(
        "The table “{name}” is missing. Give one workbook, folder or .zip with both stations and meters, or a flat "
        "list with their columns side by side.",
        name=table,
    )
    return Fault(message, Place(source.name))
