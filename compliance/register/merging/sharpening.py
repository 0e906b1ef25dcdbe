"""Recognises a row as a record that has a rougher or a sharper date. The record keeps the sharper of the two."""

from collections.abc import Callable, Iterable

from common.rough_dates import may_coincide, roughness, sharpens, sharper
from common.types import Values
from compliance.register.merging.state import Merge
from compliance.register.records import Record
from core.parties.columns import DSO, TSO
from formats.tables.reader import Row


def sharpest_first(rows: Iterable[Row]) -> list[Row]:
    """Order the rows so that a rough one finds the record of a sharper one, also when the file is loaded again."""
    return sorted((row for row in rows if not row.broken), key=lambda row: roughness(row.values["date"]))


def agree_on(name: str, one: Values, other: Values) -> bool | None:
    """Return whether both have the same text in this column, or None if either leaves it empty."""
    return one[name].casefold() == other[name].casefold() if one.get(name) and other.get(name) else None


def same_record(
    state: Merge, row: Row, records: Iterable[Record], may_be_one: Callable[[Values, Values], bool]
) -> Record | None:
    """Return the record that this row describes too, if any. Two rows of one export are two records."""
    day = row.values["date"]
    fitting = (
        each
        for each in records
        if may_coincide(day, each.values["date"]) and may_be_one(row.values, each.values)
        if may_change(state, each) or not sharpens(day, each.values["date"])
        if id(row) not in state.certainly_new and not (each.row and id(row) in state.untouched)
    )
    return min(fitting, key=lambda each: (each.values["date"] != day, each.row is not None), default=None)


def add_to(state: Merge, record: Record, values: Values, row: Row) -> None:
    """Give a record what a row knows more. It clears nothing, and leaves what another row of the file has said."""
    news = {
        name: value
        for name, value in values.items()
        if value not in (None, "") and (record.row is None or record.values.get(name) in (None, ""))
    }
    news["date"] = sharper(record.values["date"], values["date"])
    state.update(record, news if may_change(state, record) else {}, row)


def may_change(state: Merge, record: Record) -> bool:
    """Tell whether a file may add to this record: it is new, or unsigned and recorded by the viewer's side."""
    values = record.values
    author = values.get("author") or (DSO if values.get("declared") else TSO)
    return record.id is None or (not values.get("issued") and author == (DSO if state.register.dso else TSO))
