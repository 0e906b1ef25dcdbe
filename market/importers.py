"""Refuses a file for a process that is switched off, which would otherwise be read as a register file."""

from common.faults import Fault, Place, Stale
from common.messages import say
from core.exchange.importers import BatchImporter, Options
from core.hooks import HOOKS
from core.writing import Batch
from formats.tables.sources import InputFile
from market import switches
from market.processes import Process

_NAMES = {
    Process.ALLOCATION: say("Allocation"),
    Process.TOE: say("Transfer of energy"),
    Process.RECONCILIATION: say("Reconciliation"),
}


def _process_for(source: InputFile) -> Process | None:
    """Return the process that is off and has an importer that recognises the file."""
    for process in sorted(set(Process) - switches.switched_on()):
        if any(each.process == process and each.recognises(source) for each in HOOKS["importers"]):
            return process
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


SWITCHED_OFF_IMPORTER = BatchImporter(
    type="", recognises=lambda source: _process_for(source) is not None, stage=_refuse
)
