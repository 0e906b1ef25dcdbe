"""Names a list's columns that are about one line or one year, such as `serial 2` or `volume 2024`."""

from functools import lru_cache
from typing import NamedTuple


class Slot(NamedTuple):
    """A column of the flat list, with the line or the year that it is limited to."""

    name: str
    line: str = ""
    year: int | None = None

    @property
    def key(self) -> str:
        """Return the name under which a row holds its value."""
        return f"{self.name}@{self.year or ''}@{self.line}" if self.line or self.year else self.name


@lru_cache(maxsize=4096)
def slot_of(key: str) -> Slot:
    name, _, rest = key.partition("@")
    year, _, line = rest.partition("@")
    return Slot(name, line, int(year) if year else None)
