"""A row may name a station, line or meter as the export does, though this file or a colleague has renamed it since."""

from functools import cached_property
from typing import Any

from compliance.register.identity import digest
from compliance.register.merging.matching import Match
from compliance.register.merging.state import Merge
from compliance.register.records import Record

NAMED_IN = {"station": ("station",), "line": ("line", "line_a", "line_b"), "serial": ("serial", "serial_a", "serial_b")}


class FormerNames:
    """Of stations, lines or meters: `what` is a key of `NAMED_IN`."""

    def __init__(self, state: Merge, what: str, matches: list[Match]) -> None:
        self.state, self.what, self.matches = state, what, matches

    def now(self, name: str, station: str | None) -> str | None:
        """Today's name of what the export called so, unless something has that name today."""
        key = self.state.name_key(self.what, {"station": station, self.what: name})
        if not self.matches or key in self.state.by_name(self.what):
            return None
        within = key[0] if self.what == "line" else None
        record = self._records.get((within, name.casefold())) or self._records.get((within, digest(name), "digest"))
        return record.values[self.what] if record else None

    @cached_property
    def _records(self) -> dict[tuple[Any, ...], Record]:
        """By name; or by its digest, which is all that is left of a name that was typed over."""
        found: dict[tuple[Any, ...], Record] = {}
        for each in self.matches:
            within = each.record.values.get("station") if self.what == "line" else None
            for column in NAMED_IN[self.what]:
                if (name := each.row.values.get(column)) and (record := self.state.named(column, each.record.values)):
                    if column in each.exported.edited:
                        found[within, each.exported.digests()[column], "digest"] = record
                    else:
                        found[within, name.casefold()] = record
        return found
