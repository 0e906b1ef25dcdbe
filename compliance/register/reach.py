"""Collects what a file names. A database then needs to read only what those things can touch or contradict."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from compliance.register.exported import Export
from compliance.register.tables import KIND_OF, OF_INSTRUMENTS
from formats.tables.reader import Row
from stations.columns import stand_in_serial

_SERIALS = ("serial", "serial_a", "serial_b")


@dataclass(frozen=True, slots=True)
class Reach:
    """The names in a file's new and edited rows, casefolded.

    `measured` are the stations of the measured volumes, which change nothing. With `any_stand_in`, a meter without a
    serial number may get the placeholder of another: it is made of names that the export can have had otherwise.
    """

    tables: set[str]
    stations: set[str]
    measured: set[str]
    serials: set[str]
    instruments: set[str]
    any_stand_in: bool
    goses: set[str]
    station_external_ids: set[str]
    meter_external_ids: set[str]
    export: Export

    @classmethod
    def of(cls, tables: Mapping[str, list[Row]], export: Export) -> "Reach":
        """`tables` are the rows that are left once the `export` is taken out."""
        rows = defaultdict[str, list[Row]](list, {table: list(own) for table, own in tables.items()})
        for each in (each for each in export.own if each.edited):
            rows[each.table].append(each.row)
        measured = rows.pop("measured_volumes", [])
        every_row = [row for own in rows.values() for row in own]
        unnamed = [row.values for row in rows["meters"] if not row.values.get("serial")]
        stand_ins = (stand_in_serial(x.get("station", ""), x.get("line", ""), x.get("installed_on")) for x in unnamed)
        return cls(
            tables={table for table, own in tables.items() if own} | {each.table for each in export.own},
            stations=_names(every_row, "station"),
            measured=_names(measured, "station"),
            serials=_names(every_row, *_SERIALS) | {serial.casefold() for serial in stand_ins},
            instruments=_names(
                [row for kind in OF_INSTRUMENTS for row in rows[kind]], "instrument", "standard", "second_standard"
            ),
            any_stand_in=bool(unnamed and export.own),
            goses=_names([*rows["stations"], *rows["changes"]], "gos", "gos_ean"),
            station_external_ids=_names(rows["stations"], "external_id"),
            meter_external_ids=_names([*rows["meters"], *rows["spares"]], "external_id"),
            export=export,
        )

    def records(self, unknown_stations: Collection[str]) -> dict[str, set[int]]:
        """Return the ids of the exported records that matter, by kind.

        An unedited row matters if it has one of the names, because its record tells what that is called today.
        """
        stations, ids = {*self.stations, *unknown_stations}, defaultdict[str, set[int]](set)
        for each in self.export.own:
            values = each.row.values
            if (
                each.edited
                or values.get("station", "").casefold() in stations
                or any(values[name].casefold() in self.serials for name in _SERIALS if name in values)
            ):
                ids[KIND_OF[each.table]].add(each.identity.record)
        return ids


def _names(rows: Iterable[Row], *columns: str) -> set[str]:
    return {name.casefold() for name in {row.values.get(column) for row in rows for column in columns} if name}
