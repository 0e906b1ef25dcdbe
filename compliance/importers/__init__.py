"""Imports a register file: merges it into what the viewer sees, and stages it through the same services as a form."""

from functools import partial

from common.dates import today
from common.faults import Fault, Place, has_errors
from common.messages import say
from compliance.assessments.affected import EVERYTHING
from compliance.assessments.refresh import affected_by_edits
from compliance.exporting.past import StoredPast
from compliance.importers.instructions import stage_as_instructed
from compliance.importers.staging import is_large, stage_changes
from compliance.queries.register import REGISTER, StoredRecords, register_to_merge_into
from compliance.register.layouts import Approach, LaidOut
from compliance.register.reading import in_file_order, read_into
from compliance.register.sound import SetAside
from core.database import snapshot
from core.exchange.importers import BatchImporter, Options
from core.exchange.reports import WAITING
from core.scope import unscoped
from core.writing import Batch
from formats.tables.sources import InputFile


def stage_register(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    return stage_as_instructed(batch, options, partial(_read_and_stage, batch, source, options))


def _read_and_stage(
    batch: Batch, source: InputFile, options: Options, approach: Approach, aside: SetAside | None
) -> tuple[int, list[Fault], LaidOut]:
    # The merge and the services must see one state, or what another writer adds in between looks like a fault.
    with snapshot():
        store = StoredRecords(options.max_stored)
        register, day = register_to_merge_into(store, StoredPast(store)), today()
        merged = read_into(
            register, source, day, day, options.decimal, options.max_rows, options.questions, approach, aside
        )
        faults = [fault for fault in merged.faults if fault.code != "created" or batch.viewer.is_admin]
        if row := next((each.row for each in register["measured"] if each.changed), None):
            message = say("Measured volumes are not loaded: they follow from the hourly data in the portal.")
            faults.append(Fault(message, row.layout.sheet.place(), "note"))
        if options.questions.are_open and not has_errors(faults):
            faults = [fault for fault in faults if fault.code != "correction"]
            return merged.rows, in_file_order(faults), merged.laid_out
        batch.is_large = is_large(register)
        if batch.is_large:
            store.require_room_for(REGISTER)
        # With an error the register is incomplete. What is left of it is still staged, to list all faults in one go.
        faults += list(stage_changes(batch, register, Place(source.name), tolerant=has_errors(faults)))
        if options.max_stored is not None and not batch.is_large and _affects_whole_fleet(batch):
            store.require_room_for(REGISTER)
    if has_errors(faults):  # then nothing waits either
        faults = [fault for fault in faults if fault.code != WAITING]
    return merged.rows, in_file_order(faults), merged.laid_out


def _affects_whole_fleet(batch: Batch) -> bool:
    """Return whether the commit would read the whole fleet with its history, to assess it again."""
    with unscoped():
        return affected_by_edits(batch.edits) is EVERYTHING


# It comes last and takes any file, so that it can say what is wrong with one that nothing else recognises.
REGISTER_IMPORTER = BatchImporter(type="register", recognises=lambda source: True, stage=stage_register)
