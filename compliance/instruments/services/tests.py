"""Saves an instrument's test. Its points decide the verdict."""

from functools import partial
from typing import cast

from common.dates import today
from common.faults import Refused
from common.messages import say
from common.rough_dates import earliest
from common.types import Values
from compliance import diagnosis, emails, gas, measuring
from compliance.columns.instruments import INSTRUMENT_TESTS, STANDARD, STANDARDS_USED
from compliance.columns.measurement import GAS_USED
from compliance.instruments import verdict
from compliance.instruments.overlaps import station_on
from compliance.instruments.queries import PLACEMENT_ROWS, settings_by_kind
from compliance.instruments.services.instruments import instrument_for, instrument_named, require_keeper
from compliance.models import Instrument, InstrumentTest
from compliance.models.signable import COUNTS
from compliance.rules import Outcome
from compliance.services.gas import gas_on
from compliance.services.records import record_work
from compliance.services.rights import recorded_now, require_author, require_reason
from core.parties.sides import side_of
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import picked, values_after

_STANDARDS = tuple(column.name for column in STANDARDS_USED)
_OWN = tuple(name for name in INSTRUMENT_TESTS.by_name if name not in ("instrument", "verdict", *_STANDARDS))


def record_test(batch: Batch, test: InstrumentTest | None, values: Values) -> InstrumentTest:
    """Save a test from a form or the API: with its attachment, and as a new version if it is signed."""
    seal = test.seal if test else ""
    test = record_work(batch, save_test, test, values)
    instrument = test.instrument
    later = (
        instrument.tests.filter(COUNTS, date__gt=earliest(test.date)),
        instrument.placements.filter(installed_on__gt=earliest(test.date)),
    )
    if test.seal not in ("", seal) and not (instrument.seal and any(each.exists() for each in later)):
        batch.save(Instrument, instrument, {"seal": test.seal})
    return test


def save_test(batch: Batch, test: InstrumentTest | None, values: Values) -> InstrumentTest:
    batch.require_writer()
    instrument = instrument_for(batch, test, values)
    if instrument.kind == STANDARD:
        raise Refused.because(say("A reference standard has a certificate, and no tests."), "instrument")
    fields = picked(values, *_OWN)
    for name in picked(values, *_STANDARDS):
        fields[name] = _standard(batch, test, name, values[name])
    given = dict(zip(_OWN, values_after(test, fields, *_OWN), strict=True))
    if test and given["date"] != test.date and gas.is_assumed(measuring.gas_of(given)):
        given |= {column.name: "" for column in GAS_USED}
    filled = defaults(instrument, given, batch.cached("instrument_settings", settings_by_kind))
    judged = given | filled | {"kind": instrument.kind}
    fields |= filled | {"verdict": _verdict(batch, test, judged, values.get("verdict", ""))}

    differing = batch.differing(test, fields)
    if test is None:
        require_keeper(batch, instrument)
        fields |= {"instrument": instrument, "author": side_of(batch.viewer)} | recorded_now(batch)
    elif differing:
        require_author(batch, test)
        require_reason(batch, test, values)
    standards = values_after(test, fields, *_STANDARDS)
    _check_standards(batch, standards, given, differing)
    for name, standard in zip(_STANDARDS, standards, strict=True):
        expiry = getattr(test, f"{name}_expires_on", None)
        if name in differing or (expiry and expiry < earliest(given["date"])):
            # A file holds past tests, which may have relied on an earlier certificate.
            fields |= _certificate(name, None if batch.file else standard)
    if differing & {column.name for column in verdict.columns_of(instrument.kind)}:
        if question := verdict.looks_like_gauge(judged):
            batch.question(*question)
    test = batch.save(InstrumentTest, test, fields)
    if "verdict" in differing and test.verdict == Outcome.FAIL and emails.is_news(batch.file, test.date):
        batch.after_write(partial(emails.instrument_failed, test))
    return test


def _certificate(name: str, standard: Instrument | None) -> Values:
    return {
        f"{name}_certificate": standard.certificate if standard else "",
        f"{name}_expires_on": standard.expires_on if standard else None,
    }


def defaults(instrument: Instrument, test: Values, settings: dict[str, Values]) -> Values:
    """Return the tolerance and the gas for a test that leaves them to its instrument and its station."""
    filled: Values = {}
    if test["tolerance"] is None:
        filled["tolerance"] = instrument.tolerance or settings[instrument.kind]["tolerance"]
    if verdict.lacks_gas(test):
        day = test["date"] or today()
        if not (code := station_on(PLACEMENT_ROWS.rows(instrument=instrument.pk or 0), day)):
            message = say("This converter has no station yet. Give the gas that it is set to.")
            raise Refused.because(message, "gas_composition")
        filled |= diagnosis.gas_columns(gas_on(Station.objects.get(code=code), earliest(day)))
    return filled


def _verdict(batch: Batch, test: InstrumentTest | None, judged: Values, said: str) -> str:
    stored = test.verdict if test else ""
    if decided := verdict.verdict_of(judged):
        # A program sends back the verdict that it read, also when it corrects the points.
        if said not in ("", decided, stored):
            raise Refused.because(say("The points give another verdict. Leave this empty, or correct them."), "verdict")
        return decided
    if not (said or stored or batch.file):
        first = verdict.stages_of(judged["kind"])[0].name
        raise Refused.because(say("Give the test points, or else only the verdict."), first)
    return said or stored or Outcome.PASS.value


def _standard(batch: Batch, test: InstrumentTest | None, name: str, serial: str) -> Instrument | None:
    if not serial:
        return None
    # The instrument's former DSO may have used a standard that this one does not see.
    if (stored := getattr(test, name, None)) and stored.key == serial.casefold():
        return cast(Instrument, stored)
    standard = instrument_named(batch, serial, name)
    if standard.kind != STANDARD:
        raise Refused.because(say("{serial} is not a reference standard.", serial=standard.serial), name)
    return standard


def _check_standards(batch: Batch, standards: list[Instrument | None], test: Values, differing: set[str]) -> None:
    day = test["date"]
    if standards[0] and standards[1] and standards[0].key == standards[1].key:
        raise Refused.because(say("This is the same standard as the first."), _STANDARDS[1])
    for name, standard in zip(_STANDARDS, standards, strict=True):
        if not (standard and differing & {name, "date"}):
            continue
        if standard.expires_on and standard.expires_on < earliest(day):
            message = say(
                "The certificate of {serial} expired on {date}, before this test.",
                serial=standard.serial,
                date=standard.expires_on,
            )
            raise Refused.because(message, name)
        if standard.wrong_from and standard.wrong_from <= day <= (standard.wrong_until or day):
            batch.question(say("{serial} was found wrong, so this test would not count.", serial=standard.serial), name)
