"""What a document is about: a DSO or stations that the viewer sees, as they were on a day."""

from datetime import date
from typing import Any

from django.http import Http404

from common.dates import today
from common.faults import Refused
from common.messages import Message, say
from common.text import tidy
from compliance.rules.history import group
from core.parties.columns import DSO
from core.parties.queries import PARTY_ROWS
from core.scope import current_viewer
from core.ui.rows import Row, RowSource
from stations.queries import CHANGE_ROWS, STATION_ROWS

MOST_STATIONS = 600

_STATIONS = STATION_ROWS.plus(current_dso_id="current_dso")
_TIMED = ("dso_id", "series", "operator", "metering_owner")


def dso_or_404(code: str) -> Row:
    return _coded(PARTY_ROWS, code, role=DSO)


def station_row_or_404(code: str) -> Row:
    return _coded(_STATIONS, code)


def _coded(source: RowSource, code: str, **lookups: Any) -> Row:
    if code == tidy(code) and (rows := source.rows(code=code, **lookups)):
        return rows[0]
    raise Http404


class Changes:
    """The changes over time of the viewer's stations."""

    def __init__(self) -> None:
        self.at = group(CHANGE_ROWS.rows(), lambda change: change["station"])

    def on(self, day: date, station: Row) -> Row:
        """Return the station as it was on that day. Do not show its `dso_id`: the viewer may not know that DSO."""
        for change in self.at[station["station"]]:
            if change["from"] <= day:
                station = station | {name: change[name] for name in _TIMED if change[name] not in (None, "")}
        return station


def stations_of(dso: Row, day: date) -> list[Row]:
    """Return the stations that fell under a DSO's agreement on that day, including closed ones."""
    changes = Changes()
    stations = [then for row in _STATIONS.rows() if (then := changes.on(day, row))["dso_id"] == dso["id"]]
    if len(stations) > MOST_STATIONS:
        message = say(
            "One PDF holds at most {most} stations, and {dso} has {count}.",
            most=MOST_STATIONS,
            dso=dso["name"],
            count=len(stations),
        )
        raise Refused.because(message, "dso")
    return stations


def is_open(station: Row, day: date) -> bool:
    closed_on: date | None = station["closed_on"]
    return closed_on is None or closed_on > day


def caveats(day: date) -> list[Message]:
    """Return the warning that a DSO's copy for another day leaves out stations that are now another DSO's.

    It is given even if no station has moved, so that it reveals nothing about other DSOs.
    """
    if day == today() or current_viewer().is_tso:
        return []
    return [say("A station that belongs to another DSO today is left out. The TSO’s copy has it.")]


def title_of(station: Row) -> str:
    return f"{station['station']} {station['name']}".strip()


def footer(title: Message, about: str, day: date) -> Message:
    return say(
        "{title} · {about} · as of {date} · printed on {today}", title=title, about=about, date=day, today=today()
    )
