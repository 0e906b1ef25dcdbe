"""Expands a list of instruments, whose rows also say where each stands and when it was last tested."""

from collections import defaultdict

from compliance.columns.instruments import INSTRUMENT_PLACEMENTS, INSTRUMENT_TESTS, INSTRUMENTS, LAST_TEST, SHORTHAND
from compliance.register.flat.rows import FlatRow, is_filled
from formats.tables.reader import Row


def expand(tables: defaultdict[str, list[Row]]) -> None:
    for row in tables[INSTRUMENTS.name]:
        given = {each.name: value for each in SHORTHAND if is_filled(value := row.values.get(each.name))}
        # Left in place, these would count as edits of an exported instrument.
        row.values |= {name: INSTRUMENTS[name].kind.empty for name in given}
        if row.broken:
            continue
        named = {"instrument": row.values["instrument"]}
        if day := given.pop(LAST_TEST.name, None):
            origins = {"date": row.place(LAST_TEST.name)}
            tables[INSTRUMENT_TESTS.name].append(FlatRow(named | {"date": day}, row.number, row.layout, False, origins))
        if given:
            tables[INSTRUMENT_PLACEMENTS.name].append(FlatRow(named | given, row.number, row.layout))
