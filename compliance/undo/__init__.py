"""What undoing a register file adds to the general undo of `core.exchange.undo`."""

from collections.abc import Collection
from typing import Any

from accounts.models import User
from common.messages import say
from compliance.assessments.dry_run import preview_changes
from compliance.columns.instruments import OF_A_STANDARD, OF_A_TESTED_ONE
from compliance.importers import REGISTER_IMPORTER
from compliance.importers.swapped_keys import free_swapped_keys
from compliance.models import (
    Answer,
    Control,
    Cost,
    Instrument,
    InstrumentTest,
    Measurement,
    Report,
    SeriesCheck,
    Technique,
)
from compliance.models.answers import Answerable
from compliance.proposals.models import Proposal
from compliance.queries.register import REGISTER
from compliance.records.naming import record_url
from compliance.services.rights import change_part_of
from compliance.statements.models import BookedLine, OfStatement
from compliance.undo import custom_values, instruments, other_models, reliance, side_effects, signatures
from compliance.undo.rights import require_rights
from compliance.undo.telling import tell_the_others
from compliance.views.effects import dry_run_tables
from core.audit.models import Action
from core.exchange import weight
from core.exchange.undo.journal import fields_of
from core.exchange.undo.plan import Plan
from core.exchange.undo.policy import Undoable
from core.models import Tracked
from core.notifications.models import Outgoing, Reminded
from core.parties.columns import TSO
from core.parties.models import Party
from core.removal.dependents import is_visible
from core.ui.cells import url
from core.ui.rows import Row
from core.writing import Batch
from incidents.models import Affected, Incident
from stations.models import Change, Meter, Station
from stations.services import save_station

# What the write listeners set, apart from the fields that the audit trail leaves out.
_COMPUTED: dict[Any, set[str]] = {
    Station: {name for name in fields_of(Station) if name.startswith("current_")},
    Meter: {"keeper"},
    Control: {"not_counted"},
    Cost: {"borne_by"},
}
# Fields that are only valid together, or that one party has agreed to together.
_TOGETHER: dict[Any, set[str]] = {
    Change: set(fields_of(Change)),
    Technique: set(fields_of(Technique)),
    Control: {"kind", "technique", "parts_replaced"},
    SeriesCheck: set(fields_of(SeriesCheck)) - {"reference", "remark"},
    InstrumentTest: set(fields_of(InstrumentTest)) - {"tested_by", "certificate", "seal", "remark"},
    Instrument: {"kind", *(column.name for column in (*OF_A_TESTED_ONE, *OF_A_STANDARD))},
    Measurement: set(fields_of(Measurement)) - {"attended"},
}
_FEW = 200


class RegisterUndo(Undoable):
    file_type = REGISTER_IMPORTER.type
    # A party that the import added may have had mail, through a contact sheet that has been undone since.
    goes_along = (Outgoing, Reminded)
    stands_for = {BookedLine: "statement", Affected: "incident"}

    def commit(self, batch: Batch) -> dict[str, Any]:
        return side_effects.commit_and_note(batch)

    def computed(self, model: type[Tracked]) -> Collection[str]:
        # A spare's `keeper` is not computed, but `stock` always has the same value.
        return (model.derived_fields | _COMPUTED.get(model, set())) - {"stock"}

    def judged_with(self, model: type[Tracked], names: set[str]) -> set[str]:
        together = _TOGETHER.get(model, set())
        return names | (together if names & together else set()) | {"voided", "declared"}

    def require_rights(self, plan: Plan) -> None:
        require_rights(plan)

    def examine(self, plan: Plan) -> None:
        tso = Party.objects.filter(role=TSO).first()
        if tso and tso.pk in plan.removed[Party] and User.objects.filter(party=tso).exists():
            plan.keep(tso, say("The TSO stays in the register, because it has users."))
        custom_values.remove_cleared(plan)
        custom_values.block(plan)
        side_effects.detach_points(plan)
        reliance.block(plan)
        instruments.block(plan)
        signatures.block(plan)
        other_models.block(plan)

    def is_heavy(self, plan: Plan) -> bool:
        """Return whether the whole of a large fleet may be assessed again."""
        removed, restored, *_others = plan.steps
        for_all = {"agreement", "technique", "metertype", "bench"} & {
            model._meta.model_name for model in removed | restored
        }
        if plan.size <= _FEW and not for_all:
            return False
        return sum(source.model._base_manager.count() for source in REGISTER.values()) > weight.STORED_RECORDS

    def stage(self, batch: Batch, plan: Plan) -> None:
        for edit in batch.edits:
            row = edit.instance
            if isinstance(row, Station) and edit.action == Action.CHANGE:
                save_station(batch, row, {})  # its search text also has the values that were changed since
            elif isinstance(row, Measurement) and row.series_check_id not in plan.removed[SeriesCheck]:
                change_part_of(batch, row.series_check)
        free_swapped_keys(batch)
        side_effects.take_back(batch, plan)
        tell_the_others(batch, plan)

    def effect(self, batch: Batch) -> list[Row]:
        return [row for row in preview_changes(batch) if row["after"]]

    def effect_html(self, effect: list[Row]) -> str:
        return dry_run_tables(effect)

    def page_of(self, row: Any) -> str | None:
        if isinstance(row, Answer | Report):
            row = row.record
        if isinstance(row, Answerable):
            return record_url(row)
        if isinstance(row, OfStatement):
            return url("statement", row.dso.code, row.year)
        if isinstance(row, Meter | Instrument | Proposal | Incident | User):
            return url(row._meta.model_name, row.pk)
        station = row if isinstance(row, Station) else getattr(row, "station", None)
        return url("station", station.code) if station and is_visible(station) else super().page_of(row)


REGISTER_UNDO = RegisterUndo()
