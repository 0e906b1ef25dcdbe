"""Exports the tables that hold nine in ten of an export's rows, some stations at a time, through a temporary file."""

import pickle
import weakref
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import Any

from django.db.models import Q

from compliance.queries.register import REGISTER
from compliance.register.identity import ROW_ID, Identity, Origin, digests_of
from compliance.register.tables import KEYS, TABLES
from compliance.register.writing import as_output, verdict_cell
from core.database import chunks
from formats.tables.kinds import Text
from formats.tables.schema import Table
from formats.tables.writers import Output

LONG_TABLES = [table for table in TABLES if table.name in ("volumes", "series_checks", "costs")]
STATIONS_AT_A_TIME = 200


class _Rows:
    """Rows in a temporary file. They wait there because the columns are known only once all rows have been seen."""

    def __init__(self) -> None:
        self.header: list[str] = []
        self._file, self._starts = TemporaryFile(), list[int]()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, header: list[str], rows: list[list[Any]]) -> None:
        self._starts.append(self._file.tell())
        pickle.dump((header, rows), self._file)

    def __iter__(self) -> Iterator[list[Any]]:
        for start in self._starts:
            self._file.seek(start)
            header, rows = pickle.load(self._file)
            places = [header.index(name) if name in header else None for name in self.header]
            yield from ([None if place is None else row[place] for place in places] for row in rows)


def long_table(table: Table, origin: Origin) -> Output:
    """Return the table as `tables_of` would, without holding it in memory. Call it within a `snapshot`."""
    source, stored = REGISTER[table.name].but(order=("id",)), _Rows()
    station, everything = source.paths["station"], source.queryset().order_by()
    count, used = everything.count(), set(as_output(table, []).header)
    for codes in chunks(sorted(everything.values_list(station, flat=True).distinct()), STATIONS_AT_A_TIME):
        rows = source.rows(Q(**{f"{station}__in": codes}))
        rows.sort(key=lambda row: [str(row[name] or "") for name in KEYS[table.name]])
        if table.name == "series_checks":
            rows = [row | {"verdict": verdict_cell(row)} for row in rows]
        part = as_output(table, rows)
        identities = (Identity(row["id"], origin, count, digests_of(map(row.get, table.by_name))) for row in rows)
        cells = [[*own, each.written(table.name)] for own, each in zip(part.rows, identities, strict=True)]
        stored.add([*part.header, ROW_ID], cells)
        used.update(part.header)
    columns = [column for column in table.columns if column.name in used]
    stored.header = [*(column.name for column in columns), ROW_ID]
    texts = [place for place, column in enumerate(columns) if isinstance(column.kind, Text)]
    return Output(table.name, stored.header, stored, [*texts, len(columns)], narrow_columns=[len(columns)])
