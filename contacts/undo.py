"""What undoing a contact sheet's import adds to the general undo."""

from typing import Any

from contacts import services
from contacts.importers import CONTACTS_IMPORTER
from contacts.models import Contact, RecordedCall, Sheet
from contacts.permissions import require_editor
from core.audit.models import Action
from core.database import filter_in
from core.exchange.undo.plan import AGREED, Plan
from core.exchange.undo.policy import Undoable
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import url
from core.writing import Batch


class ContactsUndo(Undoable):
    file_type = CONTACTS_IMPORTER.type

    def require_rights(self, plan: Plan) -> None:
        for party in _parties(plan):
            require_editor(current_viewer(), party)

    def examine(self, plan: Plan) -> None:
        """A sheet that has been confirmed since was confirmed with what the import put on it."""
        entries = plan.later_entries().filter(
            subject_type=Sheet._meta.label_lower, changes__contains='"confirmed_on":['
        )
        confirmed = Sheet.objects.filter(pk__in=entries.values("subject_id"), party__in=_parties(plan))
        plan.block(AGREED, Sheet, confirmed.values_list("pk", flat=True), ["confirmed_on"])

    def stage(self, batch: Batch, plan: Plan) -> None:
        for edit in batch.edits:
            if isinstance(edit.instance, Contact) and edit.action == Action.CHANGE:
                # Beside later changes, the contact needs its checks and its search text again.
                services.save_contact(batch, edit.instance, {})

    def page_of(self, row: Any) -> str:
        return url("contact-sheet", (row if isinstance(row, Party) else row.party).code)


def _parties(plan: Plan) -> set[int]:
    parties = set(plan.restored[Party])
    for model in (Contact, RecordedCall, Sheet):
        owners = model._base_manager.values_list("party", flat=True)
        parties.update(filter_in(owners, "pk", [*plan.removed[model], *plan.restored[model]]))
    return parties


CONTACTS_UNDO = ContactsUndo()
