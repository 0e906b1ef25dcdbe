"""A file that only a process that is off would take is told so. Otherwise it would be read as a register."""

from common.faults import Fault, Place, Stale
from common.messages import say
from core.exchange import bulk, importers
from core.exchange.importers import Importer, Options
from core.writing import Batch
from formats.readings.files import format_of
from formats.tables.sources import InputFile
from market import switches
from market.processes import Process

_NAMES = {
    Process.ALLOCATION: say("Allocation"),
    Process.TOE: say("Transfer of energy"),
    Process.RECONCILIATION: say("Reconciliation"),
}


def _process_for(source: InputFile) -> Process | None:
    # The importer for metering files takes every format that `inspect` knows, and refuses a market's in its own words.
    if not (off := set(Process) - switches.switched_on()) or format_of(source) is not None:
        return None
    others = [each for each in importers.registered() if each is not SWITCHED_OFF_IMPORTER]
    tests = [each.recognises for each in bulk.registered()] + [each.recognises for each in others if each.recognises]
    for process in sorted(off):
        with switches.supposing_on(process):
            is_taken = any(recognises(source) for recognises in tests)
        if is_taken:
            return None if any(recognises(source) for recognises in tests) else process
    return None


def _refuse(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    if (process := _process_for(source)) is None:  # it was switched on just now
        raise Stale
    message = say(
        "This file is for the market process “{process}”, which is switched off. The TSO’s administrator can switch "
        "it on.",
        process=_NAMES[process],
    )
    return 0, [Fault(message, Place(source.name))]


SWITCHED_OFF_IMPORTER = Importer("", _refuse, lambda source: _process_for(source) is not None)
