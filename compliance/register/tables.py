"""The tables of a register file, and the flat list that stands in for several of them."""

from dataclasses import dataclass
from typing import Any

from common.faults import BadValue
from common.messages import say
from compliance.columns import (
    CERTIFICATE_DETAILS,
    CONTROL_KIND,
    CONTROLS,
    COSTS,
    MEASUREMENT,
    SERIES_CHECKS,
    TECHNIQUES,
)
from formats.tables.identifiers import Code
from formats.tables.kinds import Date, is_placeholder
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from parties.columns import PARTIES
from stations.columns import ANNUAL_VOLUME, CHANGES, LINES, METERS, SPARES, STATION, STATIONS, VOLUMES

TABLES = (PARTIES, STATIONS, CHANGES, VOLUMES, METERS, CONTROLS, TECHNIQUES, SERIES_CHECKS, COSTS, LINES, SPARES)
REQUIRED_TABLES = (STATIONS, METERS)
# Written only when they have rows: most registers need neither.
RARE_TABLES = (LINES, SPARES)
# Likewise, these columns are written only when some row fills them.
DETAILS = (*CERTIFICATE_DETAILS, *MEASUREMENT)

LAST_SERIES_CHECK = Column(
    "last_series_check",
    say("Last series check"),
    Date(past=True),
    help=say("The day of the last series check, if it passed."),
    nl="Laatste serieschakeling",
    fr="Dernière mise en série",
)
LAST_CONTROL = Column(
    "last_control",
    say("Last control"),
    Date(past=True),
    help=say("The day of the meter’s last passed control."),
    nl="Laatste controle",
    fr="Dernier contrôle",
)
LAST_CONTROL_KIND = Column(
    "last_control_kind",
    say("Kind of control"),
    CONTROL_KIND,
    en="control kind|kind of control",
    nl="Soort controle|soort laatste controle|type controle",
    fr="Type de contrôle|type du dernier contrôle",
)

FLAT_STATION_COLUMNS = (*STATIONS.columns, ANNUAL_VOLUME, LAST_SERIES_CHECK)
FLAT_METER_COLUMNS = (*METERS.columns[1:], LAST_CONTROL, LAST_CONTROL_KIND)


@dataclass(frozen=True)
class _StationOrAbove(Code):
    """Only a cell with nothing in it means the station above: `?` says that the station is not known."""

    def read(self, cell: Cell, style: Style) -> Any:
        if isinstance(cell, str) and is_placeholder(cell):
            raise BadValue(say("Give the station, or leave the cell empty for the station above."))
        return super().read(cell, style)


_FLAT_COLUMNS = (STATION.but(kind=_StationOrAbove()), *FLAT_STATION_COLUMNS[1:], *FLAT_METER_COLUMNS)
# A station's cells may be on any one of its rows, so whether they are filled is judged per station.
FLAT = Table(
    "list",
    say("Flat list"),
    tuple(column.but(may_be_empty=True) for column in _FLAT_COLUMNS),
    nl="Lijst",
    fr="Liste",
)

# The sheet of a template that explains the others.
GUIDE = Table("guide", say("Guide"), (), nl="Toelichting", fr="Mode d’emploi")
