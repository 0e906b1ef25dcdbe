"""Short ways to write facts. Dates are ISO text; station "S" of DSO "NORTH" is the one looked at unless told."""

from datetime import date
from decimal import Decimal

from compliance.rules import (
    Change,
    Control,
    Facts,
    Meter,
    Placement,
    Reading,
    Recognition,
    SeriesCheck,
    Station,
    assess,
)

TODAY = "2026-12-25"


def day(text):
    return text and date.fromisoformat(text)


def station(code="S", *, series=False, dso="NORTH", closed=None, **fields):
    """In scope from 1951 on, with nothing missing."""
    fields = {"volumes": {1950: 9_000_000}, "operator": "tso", "metering_owner": "dso"} | fields
    return Station(code, dso, series, closed_on=day(closed), **fields)


def change(since, **fields):
    return Change(day(since), **fields)


def placed(serial, installed, removed=None, *, line="1", at="S"):
    return Placement(at, line, serial, day(installed), day(removed))


def pair(installed="2015-03-01", **fields):
    """A series station with meter A on line 1 and B on line 2."""
    return [station(series=True, **fields), placed("A", installed), placed("B", installed, line="2")]


def revision(serial, on, outcome="pass", accredited=True):
    return Control(serial, day(on), "revision", outcome, accredited)


def recalibration(serial, on, outcome="pass", accredited=True):
    return Control(serial, day(on), "recalibration", outcome, accredited)


def in_service(serial, on, outcome="pass", technique="spin"):
    return Control(serial, day(on), "in_service_check", outcome, None, technique)


def certificate(serial, on, outcome="pass"):
    return Control(serial, day(on), "initial_verification", outcome)


def technique(accuracy="1", *, name="spin", dso="NORTH", by_tso="2000-01-01", by_dso="2000-01-01"):
    return Recognition(name, dso, Decimal(accuracy), day(by_tso), day(by_dso))


def passed(on, first="1:A", second="2:B", *, at="S", volume="1001"):
    """A series check of two meters, each written as line:serial."""
    readings = Reading(*first.split(":"), Decimal(1000)), Reading(*second.split(":"), Decimal(volume))
    return SeriesCheck(at, day(on), readings)


def failed(on, first="1:A", second="2:B", *, at="S", volume="1020"):
    return passed(on, first, second, at=at, volume=volume)


def without_readings(on, at="S"):
    return SeriesCheck(at, day(on))


def register(*rows, agreements=None):
    kinds = (Station, Placement, Meter, Control, Recognition, SeriesCheck)
    return Facts(*([row for row in rows if isinstance(row, kind)] for kind in kinds), agreements or {})


def assessed(*rows, on=TODAY, at="S", agreements=None):
    (result,) = assess(register(*rows, agreements=agreements), day(on), only=[at])
    return result


def obligation(result, kind, serial=None):
    (found,) = [each for each in result.obligations if (each.kind, each.serial) == (kind, serial)]
    return found


def due(result, kind, serial=None):
    return obligation(result, kind, serial).due.isoformat()


def kinds(result):
    return {each.kind for each in result.obligations}


def codes(result):
    return [finding.code for finding in result.findings]


def doubted(result):
    """The due date of each meter in doubt."""
    return {each.serial: each.due.isoformat() for each in result.obligations if each.kind == "corrective"}
