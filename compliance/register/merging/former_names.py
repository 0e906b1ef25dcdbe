"""Finds a station, line or meter by its exported name, after this file or a colleague has renamed it."""

from functools import cached_property
from typing import Any

from compliance.register.identity import digest
from compliance.register.merging.matching import Match
from compliance.register.merging.state import Merge
from compliance.register.records import Record

NAMED_IN = {"station": ("station",), "line": ("line", "line_a", "line_b"), "serial": ("serial", "serial_a", "serial_b")}


class FormerNames:
    """The exported names of stations, lines or meters. `what` is a key of `NAMED_IN`."""

    def __init__(self, state: Merge, what: str, matches: list[Match]) -> None:
        self.state, self.what, self.matches = state, what, matches

    def now(self, name: str, station: str | None) -> str | None:
        """Return today's name for an exported name, or None if that is unknown or something has the name today."""
        key = self.state.name_key(self.what, {"station": station, self.what: name})
        if not self.matches or key in self.state.by_name(self.what):
            return None
        within = key[0] if self.what == "line" else None
        record = self._records.get((within, name.casefold())) or self._records.get((within, digest(name), "digest"))
        return record.values[self.what] if record else None

    @cached_property
    def _records(self) -> dict[tuple[Any, ...], Record]:
        """Index the records by exported name, or by its digest where the name was typed over."""
        records: dict[tuple[Any, ...], Record] = {}
        for each in self.matches:
            within = each.record.values.get("station") if self.what == "line" else None
            for column in NAMED_IN[self.what]:
                if (name := each.row.values.get(column)) and (record := self.state.named(column, each.record.values)):
                    if column in each.exported.edited:
                        records[within, each.exported.digests()[column], "digest"] = record
                    else:
                        records[within, name.casefold()] = record
        return records
