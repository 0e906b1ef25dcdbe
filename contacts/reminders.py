"""Reminds a party's SPOCs to confirm its sheet, a year after they last did or after the party was added."""

from collections.abc import Iterator
from datetime import date

from django.conf import settings

from common.dates import BELGIUM, add_years
from common.messages import say
from contacts.directory import Directory
from contacts.queries import SHEET_ROWS, confirmation_prompt, dispatching_warning
from core.audit.models import Action, AuditEntry
from core.notifications.due import DueItem, stage_on
from core.parties.models import Party
from core.ui.cells import url


def due_items(day: date) -> Iterator[DueItem]:
    sheets, directory = SHEET_ROWS.rows(), Directory()
    # The first confirmation needs a fixed due date. If it were today, its reminders would start again every day.
    joined = days_joined([sheet["id"] for sheet in sheets if sheet["confirm_by"] is None])
    for sheet in sheets:
        due = sheet["confirm_by"] or add_years(joined.get(sheet["id"], date(day.year - 1, 1, 1)), 1)
        if (stage := stage_on(day, due, settings.REMINDER_DAYS["other"])) is not None:
            yield DueItem(
                f"contact-sheet:{sheet['id']}",
                due,
                stage,
                directory.spocs(sheet["id"]),
                say("Confirm the contact sheet of {party}", party=sheet["party_name"]),
                [note for note in (confirmation_prompt(sheet), dispatching_warning(sheet)) if note],
                url("contact-sheet", sheet["party"]),
            )


def days_joined(party_ids: list[int]) -> dict[int, date]:
    """Return the day on which each party was added, where the audit trail has it."""
    entries = AuditEntry.objects.filter(subject_id__in=party_ids, subject_type=Party._meta.label_lower)
    return {
        pk: at.astimezone(BELGIUM).date()
        for pk, at in entries.filter(action=Action.CREATE).values_list("subject_id", "at")
    }
