"""Recognises the rows of a file that come from an export, and finds the cells that were edited since."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from common.faults import Fault, Place
from common.messages import say
from common.text import fold, tidy
from compliance.register.identity import EMPTY, ROW_ID, Identity, Origin, digest, digests_of, read_identity
from compliance.register.tables import KEYS, KIND_OF, is_of_meter
from formats.tables.kinds import unwrap
from formats.tables.layout import Layout
from formats.tables.reader import Row
from formats.tables.sheet import Cell
from stations.columns.custom_fields import FieldColumn, is_custom

_NAMES = {"station", "line", "serial", "serial_a", "serial_b"}
# These can also change by a remark after a date.
_REMARKS = ("remark", "placement_remark")
# Without a database, only these tables need to know whether a row is as it was exported.
_MAY_BE_FROM_ELSEWHERE = ("controls", "costs", "instrument_tests")
_DAMAGED = say(
    "This row_id is damaged, or is another table’s. Put back the one from the export, or empty the cell if the row "
    "is new."
)
_COPIED = say(
    "Several rows have this row_id, and none is as it was exported. Empty the row_id of each row that is new."
)
_MISPLACED = say(
    "This row has the row_id of another row. Were the rows sorted without that column? Undo that, or start from a "
    "new export."
)
_FOREIGN = say(
    "These rows were exported from another installation, or after the backup that this one was restored from. They "
    "are matched by their cells, as in any other file."
)


@dataclass(slots=True, eq=False)
class Exported:
    """A row that came from an export. `edited` names the columns whose cells are not as they were exported."""

    row: Row
    identity: Identity
    edited: frozenset[str]

    @property
    def table(self) -> str:
        return self.row.layout.table.name

    def digests(self) -> dict[str, str]:
        return _digests(self.identity, self.row.layout)


def _digests(identity: Identity, layout: Layout) -> dict[str, str]:
    """Return the digest of each cell as it was exported, by column."""
    digests = identity.digests(layout.table.by_name)
    if by_tag := identity.custom_digests():
        custom = (column for column in layout.columns.values() if isinstance(column, FieldColumn))
        digests |= {column.name: by_tag.get(column.tag, EMPTY) for column in custom}
    return digests


@dataclass(slots=True)
class Export:
    """The exported rows of a file.

    `own` are the rows that came from this register, one for each record. `untouched` holds the `id` of each unedited
    row that came from another register. `sheets` are those with a `row_id` column.
    """

    own: list[Exported] = field(default_factory=list)
    untouched: set[int] = field(default_factory=set)
    sheets: list[Layout] = field(default_factory=list)


def accept_row_ids(layouts: list[Layout], faults: list[Fault]) -> None:
    """Drop the unknown-column warning about `row_id`, which belongs to no table."""
    for layout in layouts:
        if (position := _position(layout)) is not None:
            place = layout.sheet.place(layout.header_index + 1, tidy(str(_header(layout)[position])))
            faults[:] = [fault for fault in faults if (fault.place, fault.level) != (place, "warning")]


def take_exported(
    layouts: list[Layout], tables: dict[str, list[Row]], is_own: Callable[[Origin], bool] | None, faults: list[Fault]
) -> Export:
    """Take the rows that stand for a stored record out of `tables`. `is_own` is None if there is no database."""
    export, by_table = Export(), defaultdict[str, list[Exported]](list)
    damaged, sound_cells = set[int](), set[Place]()
    foreign: Layout | None = None
    for layout in layouts:
        if (position := _position(layout)) is None or not (is_own or layout.table.name in _MAY_BE_FROM_ELSEWHERE):
            continue
        export.sheets.append(layout)
        rows = [row for row in tables[layout.table.name] if row.layout is layout]
        columns = [name for name in layout.table.by_name if not is_custom(name)]
        custom = [column for column in layout.columns.values() if isinstance(column, FieldColumn)]
        for row, (_, cells) in zip(rows, layout.rows, strict=True):
            if not (text := tidy(str(cells[position]))):
                continue
            if (identity := read_identity(text, layout.table.name)) is None:
                if is_own:
                    faults.append(Fault(_DAMAGED, row.place(ROW_ID)))
                    damaged.add(id(row))
                continue
            is_untouched = not row.broken and digests_of(map(row.values.get, columns)) == identity.cells
            if is_untouched and custom:
                by_tag = identity.custom_digests()
                is_untouched = all(digest(row.values[each.name]) == by_tag.get(each.tag, EMPTY) for each in custom)
            if is_own and is_own(identity.origin):
                edited = frozenset(() if is_untouched else _edited(row, cells, identity, sound_cells))
                by_table[layout.table.name].append(Exported(row, identity, edited))
            else:
                foreign = foreign or layout
                export.untouched.update([id(row)] if is_untouched else [])
    if foreign and is_own:
        faults.append(Fault(_FOREIGN, Place(foreign.sheet.place().file), "note"))
    faults[:] = [fault for fault in faults if fault.place not in sound_cells]

    taken = damaged
    for table, exported in by_table.items():
        originals = _originals(table, exported, taken, faults)
        _realign(originals, faults)
        export.own += originals
        taken.update(id(each.row) for each in originals)
    for rows in tables.values() if taken else ():
        rows[:] = [row for row in rows if id(row) not in taken]
    _drop_old_warnings(export, faults)
    return export


def _drop_old_warnings(export: Export, faults: list[Fault]) -> None:
    """Drop the warnings about columns that are wholly as exported, since those values are stored already.

    One warning stands for a whole column, so it stays if any cell of that column is new or edited.
    """
    for layout in export.sheets:
        own = [each for each in export.own if each.row.layout is layout]
        if len(own) == len(layout.rows):
            edited = {name for each in own for name in each.edited}
            quiet = {layout.sheet.place(None, header) for name, header in layout.headers.items() if name not in edited}
            faults[:] = [x for x in faults if x.level != "warning" or replace(x.place, row=None) not in quiet]


def _header(layout: Layout) -> list[Cell]:
    return layout.sheet.rows[layout.header_index]


def _position(layout: Layout) -> int | None:
    if layout.table.name not in KIND_OF:
        return None
    return next((index for index, cell in enumerate(_header(layout)) if fold(str(cell)) == fold(ROW_ID)), None)


def _edited(row: Row, cells: list[Cell], identity: Identity, sound_cells: set[Place]) -> Iterator[str]:
    """Yield the names of the row's edited columns.

    A cell that still shows what was exported is not edited, even if it would be read otherwise or refused today.
    """
    exported = _digests(identity, row.layout)
    row.broken = False
    for position, column in row.layout.columns.items():
        name, cell = column.name, cells[position]
        if name in row.values and digest(row.values[name]) == exported[name]:
            continue
        if digest(_as_shown(cell)) == exported[name] and name not in _REMARKS:
            sound_cells.add(row.place(name))
        else:
            row.broken = row.broken or name not in row.values
            yield name


def _as_shown(cell: Cell) -> Any:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return unwrap(cell) if isinstance(cell, str) else str(cell).removesuffix(" 00:00:00")


def _originals(table: str, exported: list[Exported], taken: set[int], faults: list[Fault]) -> list[Exported]:
    """Return one row for each record. Other rows with its identity were copied from it to make new records."""
    sharing, key = defaultdict[int, list[Exported]](list), frozenset(KEYS[table])
    for each in exported:
        sharing[each.identity.record].append(each)
    originals = []
    for own in sharing.values():
        if len(own) == 1:
            originals += own
            continue
        first, *copies = sorted(own, key=lambda each: (len(each.edited & key), len(each.edited)))
        # A name that was replaced throughout is edited in the original too.
        edited = first.edited & key
        if edited and not (edited <= _NAMES and all(edited < each.edited & key for each in copies)):
            faults += [Fault(_COPIED, each.row.place(ROW_ID)) for each in own]
            taken.update(id(each.row) for each in own)
            continue
        originals.append(first)
        for each in copies if table == "meters" else ():
            _leave_shared_cells(each)
    return originals


def _leave_shared_cells(copy: Exported) -> None:
    """Drop the line's and the meter's unedited cells from a copied placement, so that they do not count as edits."""
    names = [] if copy.edited & {"station", "line"} else ["line_ean"]
    names += [] if "serial" in copy.edited else list(filter(is_of_meter, copy.row.values))
    for name in set(names) - copy.edited:
        copy.row.values.pop(name, None)


def _realign(exported: list[Exported], faults: list[Fault]) -> None:
    """Give rows their own identity back if they were sorted without that column, or report a fault.

    Otherwise each row would look as if it had been edited into another.
    """
    edited = [each for each in exported if each.edited and not each.row.broken]
    by_cells = {
        (id(each.row.layout), *map(each.digests().get, each.row.layout.headers)): each.identity for each in edited
    }
    misplaced = {}
    for each in edited:
        layout = each.row.layout
        if identity_of_cells := by_cells.get(
            (id(layout), *(digest(each.row.values.get(name)) for name in layout.headers))
        ):
            misplaced[each] = identity_of_cells
    if {each.identity for each in misplaced} == set(misplaced.values()):
        for each, identity in misplaced.items():
            each.identity, each.edited = identity, frozenset()
    else:
        faults += [Fault(_MISPLACED, each.row.place(ROW_ID)) for each in misplaced]
        for each in edited:
            each.row.broken = True
