"""The records that a dossier for a period holds. All are read in the viewer's scope."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from operator import itemgetter
from typing import Any

from django.db.models import Q

from common.dates import iso_date, require_in_order, today
from common.faults import BadValue, Refused
from common.messages import say
from common.rough_dates import latest
from common.text import tidy
from compliance.documents.records import CHECKS, PLACEMENTS, add_documents
from compliance.instruments import queries as instruments
from compliance.models import InstrumentPlacement
from compliance.queries import CONTROL_DETAIL_ROWS
from compliance.rules.history import group
from core.ui.rows import Row, RowSource
from stations.models import Placement

MOST_RECORDS = 2_000


@dataclass(frozen=True, slots=True)
class Period:
    """The days from `first`, or from the earliest record, up to and including `last`."""

    first: date | None
    last: date

    @classmethod
    def read(cls, query: Mapping[str, Any]) -> "Period":
        def day(name: str) -> date | None:
            try:
                return iso_date(text) if (text := tidy(query.get(name, ""))) else None
            except BadValue as error:
                raise Refused.because(error.message, name) from None

        period = cls(day("from"), day("until") or today())
        require_in_order(period.first, period.last, "until")
        return period

    def holds(self, day: date | None) -> bool:
        """Tell whether a date lies in the period, or may if it is rough."""
        return day is not None and (self.first or date.min) <= latest(day) and day <= self.last

    def overlaps(self, placement: Row) -> bool:
        ended = latest(placement["removed_on"] or date.max)
        return (placement["installed_on"] or date.min) <= self.last and (self.first or date.min) <= ended


class PeriodRecords:
    """The series checks at these stations, and the controls and tests of what stood there, that are of a period.

    `signable` has them by the field of a report that refers to them, each with its `report` and `attachments`.
    """

    def __init__(self, stations: list[int], period: Period) -> None:
        self.period = period
        here = Q(station__in=stations)
        self._meters = group(filter(period.overlaps, PLACEMENTS.rows(here)), itemgetter("station"))
        self._instruments = group(filter(period.overlaps, instruments.PLACEMENT_ROWS.rows(here)), itemgetter("station"))
        meters = Q(meter__in=Placement.objects.filter(here).values("meter"))
        tested = Q(instrument__in=InstrumentPlacement.objects.filter(here).values("instrument"))

        self._checks = group(self._dated(CHECKS, here), itemgetter("station"))
        self._controls = group(self._dated(CONTROL_DETAIL_ROWS, meters), itemgetter("meter_id"))
        self._tests = group(self._dated(instruments.TEST_ROWS, tested), itemgetter("instrument_id"))
        self.signable = {
            "series_check": [check for own in self._checks.values() for check in own],
            "control": _of(self._controls, "meter_id", (row for own in self._meters.values() for row in own)),
            "instrument_test": _of(
                self._tests, "instrument_id", (x for own in self._instruments.values() for x in own)
            ),
        }
        _require_few(sum(map(len, self.signable.values())))
        for field, records in self.signable.items():
            add_documents(records, field)

    def at(self, code: str) -> Iterator[tuple[date, str, Row]]:
        """Yield a station's records and changes of meter, each with its date and its kind."""
        yield from ((row["date"], "series_check", row) for row in self._checks[code])
        yield from ((row["date"], "control", row) for row in _of(self._controls, "meter_id", self._meters[code]))
        tests = _of(self._tests, "instrument_id", self._instruments[code])
        yield from ((row["date"], "instrument_test", row) for row in tests)
        for end in ("removed_on", "installed_on"):
            yield from ((row[end], end, row) for row in self._meters[code] if self.period.holds(row[end]))

    def _dated(self, source: RowSource, whose: Q) -> list[Row]:
        first, last = self.period.first or date.min, self.period.last
        # A rough date is stored as its earliest day, which is never before its year began.
        may_be_later = Q(date__gte=date(first.year, 1, 1)) & ~Q(date_precision="day")
        rows = source.rows(
            whose, Q(date__gte=first) | may_be_later, date__lte=last, voided=False, limit=MOST_RECORDS + 1
        )
        _require_few(len(rows))
        return [row for row in rows if self.period.holds(row["date"])]


def _of(records: Mapping[int, list[Row]], key: str, placements: Iterable[Row]) -> list[Row]:
    return [record for own in sorted({placement[key] for placement in placements}) for record in records.get(own, ())]


def _require_few(records: int) -> None:
    if records > MOST_RECORDS:
        message = say(
            "One dossier holds at most {most} records. Choose a shorter period, or one station.", most=MOST_RECORDS
        )
        raise Refused.because(message, "from")
