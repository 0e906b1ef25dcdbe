"""Whether a file is an hourly table. Every file passes here, so only its first rows are looked at."""

import re

from formats.hourly.columns import FIXED, POINTS, TIMES, is_header
from formats.hourly.units import scale_of, title_of
from formats.tables.heads import heads
from formats.tables.layout import HEADER_WITHIN_ROWS, column_for, header_spellings
from formats.tables.sheet import Cell
from formats.tables.sources import Source

_HINT = re.compile(
    rb"[km]wh|nm[3\xb3]|volume.{0,3}m[3\xb3]|eenheid|unit|time|tijd|hour|uur|heure|start|begin|d\xe9but|gas ?da"
)
# Beside a station, each of these makes a table the register's.
_OF_THE_REGISTER = {
    *("series", "seriessetup", "serieschakeling", "serie", "miseenserie"),
    *("installedon", "plaatsingsdatum", "datedepose", "annualvolume", "jaarvolume", "volumeannuel"),
    *("linea", "meetlijna", "lijna", "lignea", "volumea", "verdict", "oordeel"),
    *("paidby", "payer", "betaalddoor", "betaler", "payepar", "payeur"),
}
_YEAR = {"year", "jaar", "annee"}


def is_hourly_table(source: Source) -> bool:
    """A file that also holds tables of the register is left to the register."""
    found = False
    try:
        for rows in heads(source, is_header, _HINT):
            for row in _headers(rows):
                if _is_of_the_register(row):
                    return False
                found = found or _is_hourly(row)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage raises almost anything, Rust panics included; the next reader says what is wrong
        return found
    return found


def hourly_header(rows: list[list[Cell]]) -> list[Cell] | None:
    return next(filter(_is_hourly, _headers(rows[:HEADER_WITHIN_ROWS])), None)


def _headers(rows: list[list[Cell]]) -> list[list[Cell]]:
    return [row for row in rows if any(is_header(cell) for cell in row if cell and isinstance(cell, str))]


def _words(row: list[Cell]) -> set[str]:
    return {spelling for cell in row for spelling in header_spellings(cell)}


def _names(row: list[Cell]) -> set[str]:
    return {column.name for cell in row if (column := column_for(cell, FIXED))}


def _is_of_the_register(row: list[Cell]) -> bool:
    return "station" in _names(row) and not _OF_THE_REGISTER.isdisjoint(_words(row))


def _is_hourly(row: list[Cell]) -> bool:
    """Near enough to be meant as one: reading it names the column that it lacks."""
    names = _names(row)
    titles = [title for cell in row if isinstance(cell, str) and (title := title_of(cell))]
    has_point = not names.isdisjoint(POINTS)
    has_unit = "unit" in names or any(scale_of(title.unit) for title in titles)
    if names & {"time", "hour", "gas_day"}:
        return has_point + has_unit + bool(titles) > 1
    if not _YEAR.isdisjoint(_words(row)):
        return False
    if "start" in names:
        return has_point + has_unit + bool(titles) > 1
    if not (titles and has_point and has_unit):
        return False
    return not names.isdisjoint(TIMES) or ("unit" in names and not names.isdisjoint(("line", "node", "ean")))
