"""How the report writes its numbers, and the addresses of the lists behind them."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from urllib.parse import urlencode

from babel.dates import format_date
from django.utils.text import slugify

from citygate.portal.report.figures.report import Report
from citygate.portal.report.sheet import Cell
from common.messages import Message, Translator, say
from core.ui.cells import url
from formats.tables.months import iso_month
from incidents.cells import duration

NOTHING = "–"


def month_name(month: date, words: Translator, pattern: str = "LLLL y") -> str:
    return format_date(month, pattern, words.language)


def file_name(report: Report) -> str:
    dso = next(iter(report.dsos)) if len(report.dsos) == 1 else ""
    return "-".join(filter(None, ("management-report", slugify(dso), iso_month(report.period.month))))


def address(name: str, **query: object) -> str:
    given = urlencode({key: value for key, value in query.items() if value})
    return f"{url(name)}?{given}" if given else url(name)


@dataclass(frozen=True)
class Wording:
    """A report and the language to tell it in."""

    report: Report
    words: Translator

    def __call__(self, message: Message) -> str:
        return self.words(message)

    def number(self, value: Decimal | int | None, places: int = 0, *, signed: bool = False) -> str:
        if value is None:
            return NOTHING
        size = abs(Decimal(value)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
        sign = "" if not size else "\N{MINUS SIGN}" if value < 0 else "+" if signed else ""
        return sign + self.words.value(size)

    def percent(self, value: Decimal | None) -> str:
        return NOTHING if value is None else self(say("{rate}%", rate=self.number(value, 1)))

    def euro(self, value: Decimal, *, signed: bool = False) -> str:
        return f"{self.number(value, signed=signed)}\N{NO-BREAK SPACE}EUR"

    def mwh(self, kwh: int, *, signed: bool = True) -> str:
        return self.number(Decimal(kwh) / 1000, 1, signed=signed)

    def time(self, seconds: int | None) -> str:
        return NOTHING if seconds is None else self(duration(seconds))

    def part(self, part: int, whole: int) -> str:
        return self(say("{part} of {whole}", part=Decimal(part), whole=Decimal(whole)))

    def month(self, month: date) -> str:
        return month_name(month, self.words, "LLL y")

    def months(self, months: list[date]) -> str:
        return f"{self.month(months[0])} – {self.month(months[-1])}"

    def header(self, *labels: Message) -> list[str]:
        return [self(label) for label in labels]

    def count(self, number: int, link: str) -> Cell:
        return Cell(self.number(number), link if number else "")

    def page(self, name: str, **query: object) -> str:
        """Return the address of a page, narrowed to the report's DSO unless `query` names one."""
        return address(name, **{"dso": self.report.dso} | query)

    def detail(self, name: str, **query: object) -> str:
        """Return the address of one of the report's own lists."""
        return self.page(name, month=iso_month(self.report.period.month), **query)

    def costs(self, **query: object) -> str:
        period = self.report.period
        return self.page("costs", **{"date_from": period.new_year, "date_to": period.day} | query)
