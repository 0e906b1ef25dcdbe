"""Recognises hourly tables. Every file passes here, so only its first rows are looked at."""

import re
from datetime import datetime
from itertools import pairwise, zip_longest

from formats.hourly.columns import FIXED, POINTS, TIMES, is_header
from formats.hourly.units import parse_value_header, scale_of
from formats.tables.first_rows import first_rows
from formats.tables.layout import HEADER_WITHIN_ROWS, column_for, header_spellings
from formats.tables.sheet import Cell
from formats.tables.sources import InputFile

_HINT = re.compile(
    rb"[km]wh|nm[3\xb3]|volume.{0,3}m[3\xb3]|eenheid|unit|time|tijd|hour|uur|heure|start|begin|d\xe9but|gas ?da"
    rb"|verbruik|consum|consomm"
)
# A table with a station column and any of these headers belongs to the register.
_OF_THE_REGISTER = {
    *("series", "seriessetup", "serieschakeling", "serie", "miseenserie"),
    *("installedon", "plaatsingsdatum", "datedepose", "annualvolume", "jaarvolume", "volumeannuel"),
    *("linea", "meetlijna", "lijna", "lignea", "volumea", "verdict", "oordeel"),
    *("paidby", "payer", "betaalddoor", "betaler", "payepar", "payeur"),
}
_YEAR = {"year", "jaar", "annee"}
# These headers mark a record of work, which may have a time of day too.
_OF_A_RECORD = {"serial", "serialnumber", "serienummer", "numerodeserie", "amount", "bedrag", "montant"}
_CLOCK = re.compile(r"(?<![\d:+])(\d\d?):([0-5]\d)", re.ASCII)
_STEPS = {15, 60, 24 * 60 - 15, 24 * 60 - 60}  # in minutes, also across midnight


def is_hourly_table(source: InputFile) -> bool:
    """Tell whether the file holds an hourly table.

    A file that also holds tables of the register is left to the register.
    """
    found = False
    try:
        for rows in first_rows(source, is_header, _HINT):
            if any(map(_is_of_the_register, _headers(rows))):
                return False
            found = found or _header_among(rows) is not None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage raises almost anything, Rust panics included; the next reader says what is wrong
        return found
    return found


def hourly_header(rows: list[list[Cell]]) -> list[Cell] | None:
    return _header_among(rows[:HEADER_WITHIN_ROWS])


def _header_among(rows: list[list[Cell]]) -> list[Cell] | None:
    headers = _headers(rows)
    by_rows = (row for row in headers if _has_clock_times_below(row, rows[rows.index(row) + 1 :]))
    return next(filter(_is_hourly, headers), None) or next(by_rows, None)


def _headers(rows: list[list[Cell]]) -> list[list[Cell]]:
    return [row for row in rows if any(is_header(cell) for cell in row if cell and isinstance(cell, str))]


def _words(row: list[Cell]) -> set[str]:
    return {spelling for cell in row for spelling in header_spellings(cell)}


def _names(row: list[Cell]) -> set[str]:
    return {column.name for cell in row if (column := column_for(cell, FIXED))}


def _is_of_the_register(row: list[Cell]) -> bool:
    return "station" in _names(row) and not _OF_THE_REGISTER.isdisjoint(_words(row))


def _is_hourly(row: list[Cell]) -> bool:
    """Tell whether this header is meant as an hourly table's. If it lacks a column, reading it will say which."""
    names = _names(row)
    titles = [title for cell in row if isinstance(cell, str) and (title := parse_value_header(cell))]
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


def _has_clock_times_below(header: list[Cell], below: list[list[Cell]]) -> bool:
    """Tell from the clock times under a header that it is an hourly table's, where its own words are too few."""
    names = _names(header)
    has_point = not names.isdisjoint(POINTS)
    has_value = "unit" in names or any(isinstance(cell, str) and parse_value_header(cell) for cell in header)
    if not (has_point or has_value) or _words(header) & (_YEAR | _OF_A_RECORD | _OF_THE_REGISTER):
        return False
    for column in zip_longest(*below):
        minutes = [minute for cell in column if (minute := _minute_of_day(cell)) is not None]
        steps = [abs(later - earlier) in _STEPS for earlier, later in pairwise(minutes) if later != earlier]
        if (has_point and has_value and any(minutes)) or (steps and 2 * sum(steps) >= len(steps)):
            return True
    return False


def _minute_of_day(cell: Cell | None) -> int | None:
    if isinstance(cell, datetime):
        return cell.hour * 60 + cell.minute
    clock = _CLOCK.search(cell[:80]) if isinstance(cell, str) else None
    return int(clock[1]) * 60 + int(clock[2]) if clock else None
