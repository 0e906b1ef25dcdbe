"""A day with a time, to the minute. Without an offset it is Belgian time."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

from common.dates import BELGIUM, plausible
from common.faults import BadValue
from common.messages import say
from common.text import shorten
from formats.tables.dates import read_date
from formats.tables.kinds import CellType
from formats.tables.sheet import Cell
from formats.tables.style import Style

_WITH_TIME = re.compile(r"(.{6,40}?)(?:T|,? )(\d\d?)[:hu](\d\d)((?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)", re.ASCII)


@dataclass(frozen=True)
class Moment(CellType):
    """A day with a time, read as UTC.

    Belgian time would not do, since Python finds a time in October's repeated hour unequal to that in any other zone.
    """

    past: bool = True

    def parse(self, cell: Cell, style: Style) -> datetime:
        moment = cell if isinstance(cell, datetime) else _from_text(str(cell), style)
        plausible(moment.date())
        # A workbook keeps a time as a fraction of a day, which can fall just short of the minute.
        moment = (moment + timedelta(milliseconds=500)).replace(second=0, microsecond=0)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=BELGIUM)
            if moment.astimezone(UTC).astimezone(BELGIUM).hour != moment.hour:
                raise BadValue(say("That time does not exist: the clocks went forward."))
        if self.past and (day := moment.astimezone(BELGIUM).date()) > style.today:
            raise BadValue(say("{date} is in the future. Only work that has been done can be recorded.", date=day))
        return moment.astimezone(UTC)


def _from_text(text: str, style: Style) -> datetime:
    if match := _WITH_TIME.fullmatch(text):
        day = read_date(match[1], style)
        try:
            return datetime.combine(day, time.fromisoformat(f"{int(match[2]):02}:{match[3]}{match[4]}"))
        except ValueError:
            pass
    raise BadValue(say("“{value}” is not a day with a time. Write it as 2026-12-31 14:30.", value=shorten(text)))
