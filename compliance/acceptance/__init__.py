"""Tracks whether the other side has acknowledged or disputed each record, and e-mails that side. Runs unscoped."""

from compliance import emails
from compliance.acceptance.changes import changes_in
from compliance.acceptance.guards import refuse_unanswerable
from compliance.acceptance.tracking import note_answer, track
from compliance.models import Answer
from core.audit.models import Action
from core.edits import Edit
from core.parties.sides import side_of
from core.scope import Viewer


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Update the acceptances of the records that were written or answered.

    It must run before the listener of `compliance.assessments`, which reads the disputes and rewrites the obligations.
    An undone import is left to `compliance.undo`, which puts the acceptances back as they were.
    """
    for edit in edits:
        if isinstance(edit.instance, Answer) and edit.action == Action.CREATE:
            note_answer(edit.instance)
    side = side_of(viewer)
    if changes := changes_in([edit for edit in edits if not edit.undoes], side):
        refuse_unanswerable(changes, side)
        emails.records_written(side, [each.edit for each in track(changes, side)])
