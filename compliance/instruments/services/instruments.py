"""Adds and changes instruments, and the tolerance and interval of each kind."""

from datetime import date
from functools import partial

from common.faults import Forbidden, Refused, Stale
from common.messages import say
from common.types import Values
from compliance.columns.instruments import (
    IDENTITY,
    INSTRUMENT_KIND,
    INSTRUMENT_SETTINGS,
    OF_A_STANDARD,
    OF_A_TESTED_ONE,
    STANDARD,
)
from compliance.instruments.queries import relied_on
from compliance.models import Instrument, InstrumentPlacement, InstrumentSetting, InstrumentTest
from compliance.models.instruments import kept_by
from compliance.models.signable import COUNTS
from core.database import chunks
from core.parties.columns import TSO
from core.parties.models import Party
from core.parties.services import find_dso
from core.scope import current_viewer
from core.writing import Batch
from stations.services.lookups import in_any_case, picked, values_after

_DETAILS = ("kind", "owner", *(column.name for column in (*IDENTITY, *OF_A_TESTED_ONE, *OF_A_STANDARD)))


def known_instrument(batch: Batch, serial: str) -> Instrument | None:
    found = Instrument.objects.filter(in_any_case("serial", serial))
    return batch.find(Instrument, serial.casefold(), found.first)


def instrument_named(batch: Batch, serial: str, column: str = "instrument") -> Instrument:
    if (instrument := known_instrument(batch, serial)) is None:
        raise Refused.because(say("Instrument {serial} is not known.", serial=serial), column)
    batch.must_remain(instrument)
    return instrument


def instrument_for(batch: Batch, row: InstrumentPlacement | InstrumentTest | None, values: Values) -> Instrument:
    """Return the instrument of a new or existing placement or test, and refuse a move to another one."""
    if row is None:
        instrument = instrument_named(batch, values["instrument"])
        batch.rely_on(instrument)  # its kind and tolerance decide what is staged
        return instrument
    if values.get("instrument", row.instrument.serial).casefold() != row.instrument.key:
        raise Refused.because(
            say("This cannot move to another instrument. Take it back, and enter it there."), "instrument"
        )
    return row.instrument


def require_keeper(batch: Batch, instrument: Instrument) -> None:
    """Refuse a writer who is neither the TSO nor the DSO that has the instrument now."""
    batch.require_writer()
    if batch.viewer.is_tso or batch.is_new(instrument):
        return
    kept = Instrument.objects.filter(kept_by(batch.viewer.dso_id or 0)).values_list("pk", flat=True)
    own = batch.cached("kept_instruments", lambda: set(kept)) if batch.is_large else kept.filter(pk=instrument.pk)
    if instrument.pk not in own:
        message = say(
            "Instrument {serial} is not with your party. Ask the TSO to record this.", serial=instrument.serial
        )
        raise Forbidden.because(message, "instrument")
    batch.check_all(_still_kept, instrument.pk)


def _still_kept(instruments: set[int]) -> None:
    own = Instrument.objects.filter(kept_by(current_viewer().dso_id or 0))
    if any(own.filter(pk__in=ids).count() != len(ids) for ids in chunks(instruments)):
        raise Stale


def require_owner(batch: Batch, instrument: Instrument) -> None:
    """Refuse a DSO's change to the details of an instrument that the TSO owns, or that is not with that DSO."""
    require_keeper(batch, instrument)
    if instrument.owner == TSO:
        batch.require_tso(say("The TSO owns this instrument, so only the TSO changes its details."))


def save_instrument(batch: Batch, instrument: Instrument | None, values: Values) -> Instrument:
    """Add or change an instrument. Another `instrument` renames it, and `dso` says whose stock it is in."""
    batch.require_writer()
    fields = {"serial": values["instrument"]} if "instrument" in values else {}
    fields |= picked(values, *_DETAILS) | _stock(batch, instrument, values)
    differing = batch.differing(instrument, fields)
    if instrument and differing:
        require_owner(batch, instrument)
    if "owner" in differing and fields["owner"] == TSO and not batch.viewer.is_tso:
        raise Forbidden.because(say("Only the TSO says that an instrument is its own. Leave the owner empty."), "owner")
    if instrument and "kind" in differing and not batch.is_new(instrument):
        batch.check(partial(_require_unused, instrument))
    _check_details(dict(zip(_DETAILS, values_after(instrument, fields, *_DETAILS), strict=True)))
    if instrument and instrument.kind == STANDARD and not batch.is_new(instrument):
        _ask_about_its_tests(batch, instrument, {name: fields[name] for name in differing if fields[name]})
    return batch.save(Instrument, instrument, fields)


def _ask_about_its_tests(batch: Batch, standard: Instrument, changed: Values) -> None:
    """Ask before a change to a standard lets tests count that perhaps should not."""
    if standard.wrong_from and standard.wrong_until and changed.get("wrong_from", date.min) > standard.wrong_until:
        message = say(
            "It was found wrong from {first} to {last} too. This replaces that period, so its tests count again.",
            first=standard.wrong_from,
            last=standard.wrong_until,
        )
        batch.question(message, "wrong_from")
    tests = InstrumentTest.objects.filter(COUNTS, relied_on(standard.pk))
    if "expires_on" in changed and tests.filter(date__gt=changed["expires_on"]).exists():
        message = say("Tests after this day relied on it. They still count, unless you mark it as found wrong.")
        batch.question(message, "expires_on")


def _stock(batch: Batch, instrument: Instrument | None, values: Values) -> Values:
    if instrument and "dso" not in values:
        return {}
    named = find_dso(batch, values["dso"]) if values.get("dso") else None
    if instrument and not batch.is_new(instrument) and instrument.placements.exists():
        if named:
            raise Refused.because(say("An instrument that has been placed belongs with its latest station."), "dso")
        return {}
    if batch.viewer.is_tso:
        return {"stock": named} if "dso" in values else {}
    return (
        {} if instrument else {"stock": batch.cached("own_party", partial(Party.objects.get, pk=batch.viewer.dso_id))}
    )


def _require_unused(instrument: Instrument) -> None:
    tests = InstrumentTest._base_manager.filter(relied_on(instrument.pk))
    if instrument.placements.exists() or instrument.tests.exists() or tests.exists():
        raise Refused.because(say("This instrument has been placed, tested or used, so its kind stays."), "kind")


def _check_details(details: Values) -> None:
    kind = details["kind"]
    for column in OF_A_TESTED_ONE[2:] if kind == STANDARD else OF_A_STANDARD:
        if details[column.name] not in (None, ""):
            message = say("This kind of instrument does not have this: {kind}.", kind=INSTRUMENT_KIND.labels[kind])
            raise Refused.because(message, column.name)
    if None not in (details["range_min"], details["range_max"]) and details["range_min"] >= details["range_max"]:
        raise Refused.because(say("The range must end above its start."), "range_max")
    if (last := details["wrong_until"]) and not (details["wrong_from"] and details["wrong_from"] <= last):
        raise Refused.because(say("Give the first such day too, and no later than the last."), "wrong_from")


def save_setting(batch: Batch, setting: InstrumentSetting | None, values: Values) -> InstrumentSetting:
    _require_tso(batch)
    return batch.save(InstrumentSetting, setting, picked(values, *INSTRUMENT_SETTINGS.by_name))


def delete_setting(batch: Batch, setting: InstrumentSetting) -> None:
    _require_tso(batch)
    batch.delete(setting)


def _require_tso(batch: Batch) -> None:
    batch.require_tso(say("The TSO keeps the tolerance and interval of each kind."))
