"""Opens a file or a folder, and reads its sheets. A file's type is told by its content, not by its name."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from common.faults import Fault, Place, Refused
from common.messages import say
from formats.decoding import decode_leniently
from formats.tables import limits
from formats.tables.archives import unzip
from formats.tables.delimited import read_text
from formats.tables.one_column import split_lines
from formats.tables.sheet import Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_NO_TABLE = say("This file is not a table, and is ignored.")


@dataclass(frozen=True, slots=True)
class InputFile:
    name: str
    data: bytes

    @classmethod
    def from_path(cls, path: Path | str, limit: int | None = None) -> "InputFile":
        """Read a file, or a folder as a .zip, up to `limit` bytes. The same files always give the same bytes."""
        path = Path(path)
        with _unreadable_refused(path):
            data = _zip_folder(path, limit) if path.is_dir() else _read(path, limit)
            return cls(name_of(path.resolve()), data)


def read_sheets(
    source: InputFile, is_header: Callable[[str], bool], max_rows: int = limits.ROWS, max_bytes: int | None = None
) -> tuple[list[Sheet], list[Fault]]:
    """Return the sheets, and faults about single files of an archive. `is_header` helps to tell a CSV's separator."""
    limits.check_size(len(source.data), source.name, max_bytes)
    budget = limits.Budget(source.name, max_rows, max_bytes)
    content = _open(source, is_header, budget)
    if isinstance(content, list):
        return content, _prepare_sheets(content, is_header, budget)

    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for path, data in sorted(content.items()):
        if _is_system_file(path):
            continue
        try:
            inner = _open(InputFile(path, data), is_header, budget) if path.lower().endswith(TABLE_SUFFIXES) else {}
        except Refused as refusal:
            if refusal.faults[0].place.file != path:
                raise
            faults += refusal.faults
            continue
        if isinstance(inner, list):
            sheets += inner
            faults += _prepare_sheets(inner, is_header, budget)
            limits.check_sheets(len(sheets), source.name)
        else:
            faults.append(Fault(_NO_TABLE, Place(path), "warning"))
    return sheets, faults


def _prepare_sheets(sheets: list[Sheet], is_header: Callable[[str], bool], budget: limits.Budget) -> list[Fault]:
    """Warn about struck-through headers, and split sheets that have everything in one column."""
    faults = []
    for sheet in sheets:
        if sheet.struck and not any(
            isinstance(cell, str) and is_header(cell) for row in sheet.rows[:100] for cell in row
        ):
            message = say("The header of this sheet is struck through, and does not count.")
            if any(map(is_header, sheet.struck.values())):
                faults.append(Fault(message, sheet.place(), "warning"))
        faults += split_lines(sheet, is_header, budget)
    return faults


def long_files(origin: InputFile | Path, faults: list[Fault], budget: limits.Budget) -> Iterator[InputFile]:
    """Yield a file, or one by one the tables of a folder or a .zip, within the budget's bytes."""
    if isinstance(origin, Path) and origin.is_dir():
        yield from _tables_in(origin, faults, budget.byte_limit)
        return
    source = InputFile.from_path(origin, limits.LONG_BYTES) if isinstance(origin, Path) else origin
    if source.data.startswith(_ZIP):
        with _damage_refused(source.name):
            names = set(zipfile.ZipFile(io.BytesIO(source.data)).namelist())
            if names.isdisjoint(("xl/workbook.xml", "content.xml", "[Content_Types].xml")):
                members = unzip(source.name, source.data, budget)
            else:
                members = None
        if members is not None:
            yield from (InputFile(path, members.pop(path)) for path in sorted(members) if _is_table(path, faults))
            return
    yield source


def is_text(source: InputFile) -> bool:
    return not source.data.startswith((*_ZIP, _OLE))


def _tables_in(folder: Path, faults: list[Fault], limit: int) -> Iterator[InputFile]:
    with _unreadable_refused(folder):
        paths = [path for path in sorted(folder.iterdir()) if path.is_file() and _is_table(name_of(path), faults)]
        limits.check_size(sum(path.stat().st_size for path in paths), folder.name, limit)
    return (InputFile.from_path(path, limits.LONG_BYTES) for path in paths)


def _is_table(path: str, faults: list[Fault]) -> bool:
    if _is_system_file(path):
        return False
    if not (is_table := path.lower().endswith(TABLE_SUFFIXES)):
        faults.append(Fault(_NO_TABLE, Place(path), "warning"))
    return is_table


def _open(source: InputFile, is_header: Callable[[str], bool], budget: limits.Budget) -> list[Sheet] | dict[str, bytes]:
    """Return a file's sheets, or the members of an archive.

    Workbook readers are slow to import, so only when needed.
    """
    if is_text(source):
        return [read_text(source.name, source.data, is_header, budget)]
    with _damage_refused(source.name):
        if source.data.startswith(_OLE):
            from formats.tables.xls import read_xls

            return read_xls(source.name, source.data, budget)
        parts = unzip(source.name, source.data, budget)
        if "xl/workbook.xml" in parts:
            from formats.tables.xlsx import read_xlsx

            return read_xlsx(source.name, parts, budget)
        if "content.xml" in parts and "mimetype" in parts:
            from formats.tables.ods import read_ods

            return read_ods(source.name, parts, budget)
    if "[Content_Types].xml" in parts:
        raise Refused.because(say("This is not a table. Save it as .xlsx or as CSV."), file=source.name)
    return parts


@contextmanager
def _unreadable_refused(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = say("The file cannot be read: {cause}.", cause=error.strerror or str(error))
        raise Refused.because(message, file=str(error.filename or path)) from None


@contextmanager
def _damage_refused(file: str) -> Iterator[None]:
    """Turn any exception into a refusal.

    Damaged input makes the zip, XML and workbook libraries raise almost anything, Rust panics included.
    """
    try:
        yield
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        message = say("The file is damaged, incomplete or protected by a password. Open it and save it again.")
        raise Refused.because(message, file=file) from error


def _is_system_file(path: str) -> bool:
    """Tell whether this is a file that operating systems and office programs leave beside others."""
    parts = PurePosixPath(path).parts
    return any(part.startswith((".", "~$", "__MACOSX")) or part in ("Thumbs.db", "desktop.ini") for part in parts)


def name_of(path: Path) -> str:
    """Return the file's name as text. A name on an old network share may not be UTF-8."""
    return decode_leniently(os.fsencode(path.name))


def _read(path: Path, limit: int | None = None) -> bytes:
    with path.open("rb") as file:
        data = file.read((limit or limits.FILE_BYTES) + 1)
    limits.check_size(len(data), path.name, limit)
    return data


def _zip_folder(folder: Path, limit: int | None) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in sorted(folder.iterdir()):
            if path.is_file() and not _is_system_file(path.name):
                is_table = path.suffix.lower() in TABLE_SUFFIXES
                archive.writestr(zipfile.ZipInfo(name_of(path)), _read(path, limit) if is_table else b"")
                limits.check_size(packed.tell(), folder.name, limit)
    return packed.getvalue()
