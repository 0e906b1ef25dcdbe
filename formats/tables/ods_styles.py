"""How an OpenDocument cell is shown: struck through or not, and what its format puts around a number."""

import re
from datetime import date

from common.rough_dates import Precision
from formats.tables.number_formats import Formatted, partly_shown
from formats.tables.numbers import possible_values
from formats.tables.sheet import Cell

_FIGURE = re.compile(r"\d(?:[\d.,'’]|\s(?=\d{3}))*(?:E[-+]?\d+)?")
_BARE = re.compile(r"(?:0|[1-9]\d*)(?:[.,]\d*)?")
_YEAR_OR_MONTH = re.compile(
    r"(?:(?P<month>[^\W\d]+\.?|\d\d?)[-/. ]+)?(?P<year>\d{4}|\d\d)|(?P<first>\d{4})[-/.](?P<last>\d\d?)"
)


class Styles:
    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self._name = ""
        self._parents: dict[str, str] = {}
        self._struck: dict[str, bool] = {}
        self._conditional: dict[str, list[str]] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "style":
            self._name = attributes.get("style:name", "")
            self._parents[self._name] = attributes.get("style:parent-style-name", "")
        elif tag.endswith("-style"):
            self._name = ""
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_sheets.add(self._name)
        elif tag == "text-properties" and self._name:
            # LibreOffice may write only one of the two.
            if lines := {attributes.get(f"style:text-line-through-{each}") for each in ("style", "type")} - {None}:
                self._struck[self._name] = "none" not in lines
        elif tag == "map" and self._name:
            self._conditional.setdefault(self._name, []).append(attributes.get("style:apply-style-name", ""))

    def is_struck(self, name: str) -> bool | None:
        """Tell whether a style strikes text through. Return None if neither it nor its parents say."""
        for _ in range(20):
            if not name or name in self._struck:
                break
            name = self._parents.get(name, "")
        return self._struck.get(name)

    def may_strike(self, name: str) -> bool:
        return name in self._conditional and any(map(self.is_struck, self._conditional[name]))


def as_shown(number: float, shown: str) -> Cell:
    """Return a number, with its shown text if that changes its meaning.

    The file holds that text, so the format itself is not needed.
    """
    if not shown.strip("#") or abs(number) >= 1e15:
        return number
    if not (figure := _FIGURE.search(shown)):
        return Formatted.of(number, shown, shown) if shown.strip(" -\xa0") else number
    unit, power = shown[: figure.start()] + shown[figure.end() :], _power(abs(number), figure[0])
    is_padded = figure[0].startswith("0") and not _BARE.fullmatch(figure[0]) and "E" not in figure[0]
    return Formatted.of(number, shown, unit, power) if power or is_padded or unit.strip(" ()+-−\xa0") else number


def date_as_shown(day: date, shown: str) -> date:
    """Return a date, marked if its shown text has its year but leaves out its day."""
    match = _YEAR_OR_MONTH.fullmatch(shown.strip())
    if not match or not str(day.year).endswith(year := match["year"] or match["first"]):
        return day
    if len(year) == 2 and day.day == int(year):  # “Oct-26” may show the day
        return day
    return partly_shown(day, Precision.MONTH if match["month"] or match["last"] else Precision.YEAR)


def _power(number: float, figure: str) -> int:
    """Return the power of ten by which the format divides the number: 3 for `#,##0,`."""
    values = [float(each) for each in possible_values(" ".join(figure.split()))]
    return next((power for power in (0, 3, 6, 9) if any(abs(number / 10**power - each) <= 0.51 for each in values)), 0)
