"""The tables of a register file, and the flat list that stands in for several of them."""

from dataclasses import dataclass
from typing import Any

from common.faults import BadValue
from common.messages import Message, say
from compliance.columns import (
    CERTIFICATE_DETAILS,
    CONTROL_KIND,
    CONTROLS,
    COSTS,
    MEASUREMENT,
    METER_TYPES,
    SERIES_CHECKS,
    TECHNIQUES,
    VERDICT,
)
from compliance.columns.causes import CAUSE_ACCEPTED_ON
from compliance.columns.common import OUTCOME
from compliance.columns.gas import GAS_QUALITIES
from compliance.columns.instruments import INSTRUMENT_PLACEMENTS, INSTRUMENT_SETTINGS, INSTRUMENT_TESTS, INSTRUMENTS
from compliance.columns.stock import BENCHES, WHEREABOUTS
from compliance.rules import ControlKind
from core.parties.columns import PARTIES
from formats.tables.identifiers import Code
from formats.tables.kinds import Date, Number, Whole, YesNo, is_placeholder
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from stations.columns import (
    ANNUAL_VOLUME,
    CHANGES,
    HANDOVER,
    LINES,
    METER_DETAILS,
    METER_EXTERNAL_ID,
    METER_FIT,
    METERS,
    SPARES,
    STATION,
    STATIONS,
    VOLUMES,
)
from stations.columns.custom_fields import FIELDS, is_custom

# What the hourly data adds up to. An export carries it for `assess`; it is never stored from a file.
MEASURED_VOLUMES = Table(
    "measured_volumes",
    say("Measured years"),
    (
        STATION,
        VOLUMES["year"],
        Column("measured_volume", say("Volume"), Number(6, -(10**12), 10**12), required=True, unit="m³(n)"),
        Column("hours_with_data", say("Hours with data"), Whole(0, 9_000), required=True),
        Column("complete", say("Complete"), YesNo(), required=True),
        Column("last_day", say("Until"), Date(any_time=True), required=True),
        Column("passed_on", say("In scope from"), Date(any_time=True)),
    ),
)
# What the rules and the database call two of its columns.
MEASURED_NAMES = {"measured_volume": "volume", "hours_with_data": "hours"}

# Their headers are much like those of the meters' tables, so a sheet must have their name or be mapped to them.
ONLY_BY_NAME = (BENCHES, WHEREABOUTS, INSTRUMENT_SETTINGS, INSTRUMENTS, INSTRUMENT_PLACEMENTS, INSTRUMENT_TESTS)
OF_INSTRUMENTS = (INSTRUMENTS.name, INSTRUMENT_PLACEMENTS.name, INSTRUMENT_TESTS.name)
REQUIRED_TABLES = (STATIONS, METERS)
# Written only when they have rows: many registers need none of them.
RARE_TABLES = (LINES, SPARES, FIELDS, METER_TYPES, GAS_QUALITIES, MEASURED_VOLUMES, *ONLY_BY_NAME)
TABLES = (PARTIES, STATIONS, CHANGES, VOLUMES, METERS, CONTROLS, TECHNIQUES, SERIES_CHECKS, COSTS, *RARE_TABLES)
# The columns that tell a table's rows apart, in the order by which an export is sorted.
KEYS = {
    "parties": ("code",),
    "stations": ("station",),
    "changes": ("station", "from"),
    "volumes": ("station", "year"),
    "meters": ("station", "line", "installed_on", "serial"),
    "controls": ("serial", "date", "kind", "outcome"),
    "techniques": ("technique", "dso"),
    "series_checks": ("station", "date", "serial_a", "serial_b", "reference"),
    "costs": ("station", "date", "kind", "reference"),
    "lines": ("station", "line"),
    "spares": ("serial",),
    "fields": ("name", "party"),
    "meter_types": ("technology", "make", "model"),
    "gas_qualities": ("station", "from"),
    "measured_volumes": ("station", "year"),
    "benches": ("bench", "accredited_from"),
    "whereabouts": ("serial", "from", "state"),
    "instrument_settings": ("kind",),
    "instruments": ("instrument",),
    "instrument_placements": ("instrument", "installed_on", "station", "line"),
    "instrument_tests": ("instrument", "date"),
}
# For each table whose exported rows have an identity: the kind of record that it identifies.
KIND_OF = {name: name for name in KEYS if name != "measured_volumes"} | {"meters": "placements", "spares": "meters"}
# The tables that have a column for each custom field of a station, of a meter, or of both.
FIELDS_IN = {"stations": ("station",), "meters": ("meter",), "spares": ("meter",), "list": ("station", "meter")}
# These columns are written only when some row fills them.
DETAILS = (*CERTIFICATE_DETAILS, *MEASUREMENT, CAUSE_ACCEPTED_ON, *METER_FIT, *HANDOVER)
_METER_DETAILS = {column.name for column in METER_DETAILS}


def remark_of(name: str) -> str:
    """Return the name under which a list's row holds the remark after the date in this column."""
    return f"{name}_remark"


def outcome_of(name: str) -> str:
    return f"{name}_outcome"


def _work_date(name: str, label: Message, **more: Any) -> Column:
    return Column(name, label, Date(past=True, any_time=True, rough=True, remark_in=remark_of(name)), **more)


LAST_SERIES_CHECK = _work_date(
    "last_series_check",
    say("Last series check"),
    help=say("The day of the last series check, if it passed."),
    nl="Laatste serieschakeling",
    fr="Dernière mise en série",
)
_SERIES_RESULT = (
    SERIES_CHECKS["deviation"].but(
        name="last_series_deviation",
        label=say("Deviation in the series check"),
        help=say("Above zero, the first line measured more."),
        en="last deviation",
        nl="Afwijking serieschakeling|laatste afwijking",
        fr="Écart mise en série|dernier écart",
    ),
    Column(
        "last_series_verdict",
        say("Verdict of the series check"),
        VERDICT,
        nl="Oordeel serieschakeling|resultaat serieschakeling",
        fr="Verdict mise en série|résultat mise en série",
    ),
)
_BENCH_WORK = (
    _work_date("last_revision", say("Last revision"), nl="Laatste revisie", fr="Dernière révision"),
    _work_date("last_recalibration", say("Last recalibration"), nl="Laatste herijking", fr="Dernier réétalonnage"),
)
LAST_CONTROL = _work_date(
    "last_control",
    say("Last control"),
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
_LAST_CONTROL_OUTCOME = Column(
    "last_control_outcome",
    say("Outcome of the control"),
    OUTCOME,
    nl="Resultaat laatste controle",
    fr="Résultat du dernier contrôle",
)

FLAT_STATION_COLUMNS = (*STATIONS.columns, ANNUAL_VOLUME, LAST_SERIES_CHECK, *_SERIES_RESULT)
FLAT_METER_COLUMNS = (
    *(
        METER_EXTERNAL_ID if column.name == "external_id" else column
        for column in METERS.columns[1:]
        if column not in HANDOVER
    ),
    LAST_CONTROL,
    LAST_CONTROL_KIND,
    _LAST_CONTROL_OUTCOME,
    *_BENCH_WORK,
)
OF_A_CHECK = tuple(column.name for column in (LAST_SERIES_CHECK, *_SERIES_RESULT))
OF_LAST_CONTROL = tuple(column.name for column in (LAST_CONTROL, LAST_CONTROL_KIND, _LAST_CONTROL_OUTCOME))
KIND_IN = {"last_revision": ControlKind.REVISION.value, "last_recalibration": ControlKind.RECALIBRATION.value}
OF_A_CONTROL = (*OF_LAST_CONTROL, *(column.name for column in _BENCH_WORK))


@dataclass(frozen=True)
class _StationOrAbove(Code):
    """A flat list's station cell. Only an empty one means the station above: `?` says that it is not known."""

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


def is_of_meter(name: str) -> bool:
    """Tell whether a column of `meters` describes the meter, and not its line or its placement."""
    return name in _METER_DETAILS or is_custom(name, "meter")
