"""What a sheet and its columns can mean, and the headers that say so beyond doubt."""

import re

from common.messages import Message, say
from common.text import fold, tidy
from compliance.columns import CONTROLS, SERIES_CHECKS
from compliance.register.slots import Slot
from compliance.register.tables import (
    FIELDS_IN,
    FLAT,
    FLAT_METER_COLUMNS,
    OF_A_CHECK,
    OF_A_CONTROL,
    OF_LAST_CONTROL,
    TABLES,
)
from formats.tables.headers import YEAR, Heading, without_unit
from formats.tables.layout import column_for
from formats.tables.schema import Column, Table
from formats.tables.stated_units import wrong_unit
from formats.tables.units import is_a_unit, may_measure, normalised

TABLE_NAMED = {table.name: table for table in (FLAT, *TABLES)}
# A column with one of these meanings becomes a custom field, of a station or of a meter.
FIELD_OF = {"station_field": "station", "meter_field": "meter"}
FIELD_LABELS = {"station_field": say("Custom field of the station"), "meter_field": say("Custom field of the meter")}
# The meanings in a list that can be limited to a line, and to a year.
PER_LINE = {column.name for column in FLAT_METER_COLUMNS} - {"line"} | {"meter_field"}
PER_YEAR = {"annual_volume", *OF_A_CHECK, *OF_A_CONTROL}

_MARKER = r"gasmeter|meetlijn|meetstraat|teller|meter|compteur|lijn|line|ligne|rampe|stream|run"
_LINE = re.compile(
    rf"(?<![^\W_])(?:(?P<marker>{_MARKER})[\s._#-]*(?:n[r°o]\.? ?)?(?P<a>\d\d?|(?<=[ _])(?:[A-D]|I{{1,3}}|IV))"
    rf"|L?(?P<b>\d\d?))(?![^\W_])|(?<=[^\W\d_]{{2}})(?P<c>\d\d?)$",
    re.IGNORECASE,
)
_ENERGY = re.compile(r"wh|[kmgt]j")
# Beside a year, these headers need not say “last”.
_IN_A_YEAR = {
    spelling: name
    for name, spellings in {
        "annual_volume": ("volumes", "jaarvolumes", "annualvolumes", "volumesannuels"),
        "last_series_deviation": ("deviation", *SERIES_CHECKS["deviation"].spellings()),
        "last_series_check": ("seriescheck", "seriecontrole", "controleenserie"),
    }.items()
    for spelling in spellings
}


def meanings_in(table: Table) -> dict[str, Message]:
    """Return what a column of this table can mean, with the labels."""
    fields = {name: FIELD_LABELS[name] for name, of in FIELD_OF.items() if of in FIELDS_IN.get(table.name, ())}
    return {column.name: column.label for column in table.columns} | fields


def work_of(name: str) -> tuple[str, ...]:
    """Return the columns of a list that together record one piece of work. The first is its date."""
    return next((each for each in (OF_A_CHECK, OF_LAST_CONTROL) if name in each), (name,) * (name in OF_A_CONTROL))


def is_of_work(table: str, name: str) -> bool:
    """Tell whether a cell of this column can say that a control or a series check was not done."""
    if table == FLAT.name:
        return bool(work_of(name))
    return table in (CONTROLS.name, SERIES_CHECKS.name) and name in ("kind", "outcome", "verdict")


def is_history(name: str) -> bool:
    return name in (*OF_A_CHECK, *OF_A_CONTROL, "annual_volume")


def has_its_unit(heading: Heading, meaning: Column) -> bool:
    """Tell a volume in m³ from one in kWh, which cannot be converted."""
    unit = heading.unit
    if meaning.takes:
        return wrong_unit(meaning, unit) is None
    if meaning.unit.startswith("m³") and _ENERGY.search(normalised(unit)):
        return False
    return meaning.unit in ("", "%", "mm") or not is_a_unit(unit) or may_measure(unit, meaning.read_in)


def split_line(text: str) -> tuple[str, str]:
    """Take a line's number out of a header: `Serial 2` gives `Serial` and `2`, and `Meter 2` gives `Meter` and `2`."""
    if not (match := _LINE.search(text)):
        return text, ""
    rest = tidy(f"{text[: match.start()]} {text[match.end() :]}")
    line = match["a"] or match["b"] or match["c"]
    return rest if fold(rest) else match["marker"] or "", line.upper().lstrip("0") or "0"


def parts_of(heading: Heading) -> tuple[str, str, str, int | None]:
    """Return a heading's words and those of its group, without the unit, and the line and the year that it names."""
    text, group = (without_unit(each)[0] for each in (heading.text, heading.group))
    years = YEAR.findall(f"{text} {group}")
    (text, line), (group, group_line) = (split_line(tidy(YEAR.sub(" ", each))) for each in (text, group))
    return text, "" if group_line else group, line or group_line, int(years[0]) if len(years) == 1 else None


def known_slot(heading: Heading, table: Table, titles: tuple[str, ...] = ()) -> Slot | None:
    """Return what a header means if it is spelled as the manual has it. `titles` explain a bare year."""
    text, group, line, year = parts_of(heading)
    whole = column_for(heading.text, table)
    if table.name != FLAT.name or not (line or year):
        return Slot(whole.name) if whole else None
    if whole and whole.name not in (*PER_LINE, *PER_YEAR) and whole.name != "external_id":
        return Slot(whole.name)
    for words in [text] if fold(text) else [group, *titles]:
        column: Column | None = column_for(words, table)
        name = (year and _IN_A_YEAR.get(fold(without_unit(words)[0]))) or (column and column.name)
        name = "meter_external_id" if line and name == "external_id" else name
        if name and (not line or name in PER_LINE) and (not year or name in PER_YEAR):
            return Slot(name, line, year)
    return None
