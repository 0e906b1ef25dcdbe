"""Reads a file into a register: finds its sheets, parses the rows, merges them and checks across rows."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from common import dates, progress
from common.faults import Fault, Place, Refused, has_errors
from common.memory import without_cycle_collection
from common.messages import say
from common.progress import Step
from common.questions import Questions
from common.types import Values
from compliance.register import flat, instrument_list
from compliance.register.exported import accept_row_ids, take_exported
from compliance.register.layouts import BY_KNOWN_HEADERS, Approach, LaidOut, lay_out_file
from compliance.register.mapping.document import Mapping
from compliance.register.merging import merge
from compliance.register.merging.state import Merge
from compliance.register.reach import Reach
from compliance.register.recognition import is_header
from compliance.register.records import Register
from compliance.register.sound import SetAside
from compliance.register.tables import FLAT, REQUIRED_TABLES
from compliance.rules import Facts
from formats.tables import limits
from formats.tables.layout import UNEVEN_ROW
from formats.tables.reader import Row, read_rows
from formats.tables.sources import InputFile, read_sheets
from stations.columns.custom_fields import FIELDS

_OWN_COLUMNS = say(
    "A file with headers or units of its own needs no editing: give it a mapping, in the portal or with `citygate map`."
)


@dataclass(frozen=True, slots=True)
class RegisterFile:
    """`stations` has the values of each station by column name, also those that the rules do not read."""

    facts: Facts
    warnings: list[Fault]
    stations: Sequence[Values] = ()


@dataclass(frozen=True, slots=True)
class Merged:
    """The result of a merge. With an error in `faults`, the register is incomplete and only good for finding more."""

    register: Register
    facts: Facts
    rows: int
    faults: list[Fault]
    laid_out: LaidOut


def read_register(
    path: Path | str,
    *,
    as_of: date | None = None,
    today: date | None = None,
    decimal: str | None = None,
    mapping: Path | str | None = None,
) -> RegisterFile:
    """Read a workbook, a folder or zip of CSV files, or a flat list. Raises `Refused` with every fault.

    A flat list's annual volume is that of the year before `as_of`. Work dated after `today` is refused. `decimal`,
    `"point"` or `"comma"`, settles numbers that can be read in two ways. `mapping` is the path of a mapping.
    """
    today = today or dates.today()
    approach = Approach(Mapping.from_path(mapping) if mapping else None)
    merged = read_into(Register(), source_at(path), today, as_of or today, decimal, approach=approach)
    faults = [fault for fault in in_file_order(merged.faults) if fault.code != "created"]
    if has_errors(faults):
        raise Refused(faults)
    return RegisterFile(merged.facts, faults, merged.register.values("stations"))


def source_at(path: Path | str) -> InputFile:
    return (
        compressed(InputFile.from_path(path, limits.BULK_BYTES)) if Path(path).is_dir() else InputFile.from_path(path)
    )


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
    approach: Approach = BY_KNOWN_HEADERS,
    aside: SetAside | None = None,
) -> Merged:
    """Merge a file into `register`. Raises `Refused` where a fault leaves no rows to look at.

    While one of `questions` is open, the result rests on a guess. With `aside`, faulty stations are left out.
    """
    sheets, faults = read_sheets(source, is_header, max_rows)
    laid_out = lay_out_file(sheets, source.name, register, today, approach, faults)
    layouts = laid_out.layouts
    accept_row_ids(layouts, faults)
    present = {layout.table.name for layout in layouts}
    if any(fault.level == "error" and fault.code != UNEVEN_ROW for fault in faults):
        # With a table unread, a merge would only report what refers to it. The other tables' cells can be judged.
        read_rows(layouts, today, decimal, faults)
        hint = [] if laid_out.mapping or approach.may_ask else [Fault(_OWN_COLUMNS, Place(source.name), "note")]
        raise Refused(in_file_order([*faults, *hint]))
    if not any(layout.rows for layout in layouts):
        raise Refused([*faults, Fault(say("The file has no data rows."), Place(source.name))])
    if FLAT.name not in present and not register.has_stations():
        if missing := [_missing(table.name, source) for table in REQUIRED_TABLES if table.name not in present]:
            raise Refused([*faults, *missing])

    parsed = list(zip(layouts, read_rows(layouts, today, decimal, faults), strict=True))
    parsed = aside.take_out(parsed, today, faults) if aside else parsed
    tables: defaultdict[str, list[Row]] = defaultdict(list, {FIELDS.name: laid_out.field_rows})
    for layout, rows in parsed:
        tables[layout.table.name] += rows
    count = sum(len(rows) for _, rows in parsed)
    tables.pop(FLAT.name, None)
    flat.expand([each for each in parsed if each[0].table.name == FLAT.name], today, as_of, tables, faults)
    instrument_list.expand(tables)
    export = take_exported(layouts, tables, register.past.is_own if register.past else None, faults)
    register.fetch_for(Reach.of(tables, export))
    progress.begin(Step.CHECKING)
    is_readable = not has_errors(faults)
    facts = merge(Merge(register, today, Place(source.name), faults, questions or Questions()), tables, export)
    if is_readable and questions and questions.are_open:  # the errors may be the guess's
        faults = [fault for fault in faults if fault.level != "error"]
    return Merged(register, facts, count, faults, laid_out)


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
