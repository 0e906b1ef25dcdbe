"""The columns of an hourly table. Those with values are made from each file's header, which may hold their unit."""

import re
from dataclasses import dataclass

from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten, tidy
from formats.hourly.timestamps import DateOrTime, Zone
from formats.hourly.units import UnitName, parse_value_header
from formats.hourly.vocabulary import STATUS, MissingLineNote, RegisterName
from formats.readings import MOST_PLACES, VALUE_LIMIT
from formats.tables.identifiers import Gs1, Identifier
from formats.tables.kinds import CellType, Number, Text
from formats.tables.layout import column_for
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style

# Three more decimals than are kept, so that a value in MWh loses nothing when it becomes kWh.
READ_PLACES = MOST_PLACES + 3
_ONE = 10**READ_PLACES
_PLAIN = re.compile(r"(-?\d{1,9})(?:([.,])(\d{1,9}))?", re.ASCII)
_SIGN_OF_A_UNIT = re.compile(r"[mM€°]|eur|bar", re.IGNORECASE)


@dataclass(frozen=True)
class ScaledNumber(Number):
    """A number that is read as an integer with `READ_PLACES` decimals."""

    places: int = READ_PLACES
    minimum: int = -VALUE_LIMIT
    maximum: int = VALUE_LIMIT
    rounds: bool = True

    def read(self, cell: Cell, style: Style) -> int | None:
        text = f"{cell:.15g}" if isinstance(cell, float) else cell
        if isinstance(text, str) and (match := _PLAIN.fullmatch(text)):
            whole, mark, fraction = match.groups("")
            if len(fraction) != 3 or mark == style.decimal_mark or text is not cell or len(whole.lstrip("-")) > 3:
                scaled = int(whole + fraction.ljust(READ_PLACES, "0"))
                if self.minimum * _ONE <= scaled <= self.maximum * _ONE:
                    return scaled
        if (number := super().read(cell, style)) is None:
            return None
        if isinstance(cell, str) and _SIGN_OF_A_UNIT.search(cell):
            raise BadValue(say("“{value}” holds a unit. Put that in the header or in a column.", value=shorten(cell)))
        return int(number.scaleb(READ_PLACES))


@dataclass(frozen=True)
class NameOrEan(Identifier):
    def parse(self, cell: Cell, style: Style) -> str:
        text = self.digits(cell, style)
        return Gs1().parse(cell, style) if is_ean(text) else super().parse(cell, style)


class Unused(CellType):
    def read(self, cell: Cell, style: Style) -> None:
        return None


def is_ean(text: str) -> bool:
    return len(text) == 18 and text.isdigit()


def _column(name: str, kind: CellType, en: str, nl: str, fr: str) -> Column:
    return Column(name, _LABEL, kind, en=en, nl=nl, fr=fr)


_LABEL = say("Hourly table")
# The header under which an export says which values it holds.
KIND_HEADER = "Measured or corrected"
FIXED = Table(
    "hourly",
    _LABEL,
    (
        _column(
            "start",
            DateOrTime(),
            "from|timestamp|date time|date and time|start date time|period start|time UTC|start UTC|timestamp UTC",
            "van|begin|aanvang|datum tijd|datum en tijd|datum en uur|tijdstempel",
            "début|de|du|horodatage|date heure|date et heure",
        ),
        _column(
            "date",
            DateOrTime(),
            "day|from date|start date|date from",
            "datum|dag|van datum|startdatum|begindatum",
            "jour|de date|du date|depuis date|date de début|date début",
        ),
        _column(
            "time",
            DateOrTime(),
            "from time|start time|time from|local time",
            "tijd|tijdstip|van tijdstip|van tijd|starttijd|begintijd|beginuur|startuur",
            "de heure|du heure|depuis heure|heure de début|heure début",
        ),
        _column(
            "gas_day", DateOrTime(), "gas date", "gasdag", "journée gazière|jour gazier|journée de gaz|jour de gaz"
        ),
        _column(
            "hour", DateOrTime(), "gas hour|hour number", "uur|gasuur|uurnummer", "heure|heure gazière|numéro d’heure"
        ),
        _column("end", DateOrTime(), "until|to|end date time|period end|end UTC", "tot|einde|eind", "fin|à|au|jusqu’à"),
        _column(
            "end_date",
            DateOrTime(),
            "until date|to date|date to",
            "tot datum|einddatum",
            "à date|au date|jusqu’à date|jusqu’au date|date de fin|date fin",
        ),
        _column(
            "end_time",
            DateOrTime(),
            "until time|to time|time to",
            "tot tijdstip|tot tijd|eindtijd|einduur",
            "à heure|au heure|jusqu’à heure|heure de fin|heure fin",
        ),
        _column("zone", Zone(), "time zone|UTC offset", "tijdzone", "fuseau horaire"),
        _column(
            "station",
            NameOrEan(32),
            "delivery point|delivery point number|station code|station number|station no|station EAN",
            "leveringspunt|ontvangstation|stationsnummer|nummer leveringspunt",
            "point de fourniture|point de livraison|numéro de station|poste|station de réception",
        ),
        _column("node", Identifier(40), "metering node", "knooppunt|telknooppunt", "nœud|nœud de comptage"),
        _column(
            "line",
            NameOrEan(20),
            "meter line|metering line|line or EAN",
            "lijn|meetlijn|lijn of EAN|meetlijn of EAN",
            "ligne|ligne de comptage|ligne de mesure|ligne ou EAN",
        ),
        _column(
            "ean",
            Gs1(),
            "EAN code|line EAN|EAN of the line|access point",
            "EAN meetlijn|EAN lijn|EAN-nummer|toegangspunt",
            "code EAN|EAN ligne|point d’accès",
        ),
        _column("register", RegisterName(), "direction", "richting|telwerk", "registre|sens"),
        _column("unit", UnitName(), "units", "eenheid", "unité"),
        _column("weight", ScaledNumber(minimum=-1, maximum=1), "", "gewicht|weging|wegingsfactor", "poids|pondération"),
        _column(
            "status",
            STATUS,
            "validation status",
            "validatiestatus",
            "statut|statut de validation|état|état de validation",
        ),
        _column("description", Text(32_767), "", "omschrijving", ""),
        _column("note", MissingLineNote(), "remarks", "opmerking|opmerkingen", "remarque|remarques"),
        _column("measured_or_corrected", Text(100), "", "", ""),
        _column("file", Unused(), "", "bestand", "fichier"),
        _column("files_word", Unused(), "", "", ""),
        _column("quarter_hour", Unused(), "", "kwartier", "quart d’heure"),
        _column("meter", Unused(), "", "meternummer", "compteur|numéro de compteur"),
        _column("meter_type", Unused(), "", "", "type de compteur"),
    ),
)
TIMES = ("start", "date", "time", "gas_day", "hour", "end", "end_date", "end_time")
POINTS = ("station", "node", "line", "ean")


def is_header(text: str) -> bool:
    return bool(column_for(text, FIXED) or parse_value_header(text))


def table_for(header: list[Cell]) -> Table:
    titles = {tidy(cell): title for cell in header if isinstance(cell, str) and (title := parse_value_header(cell))}
    values = (
        Column(fold(text), _LABEL, ScaledNumber(minimum=0, maximum=100) if title.is_calorific else ScaledNumber())
        for text, title in titles.items()
    )
    return Table(FIXED.name, _LABEL, (*FIXED.columns, *values))
