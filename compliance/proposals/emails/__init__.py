"""E-mails to the parties' contract contacts: at most one per write and party, queued in the write's transaction."""

from compliance.proposals.emails import outcomes, tso_changes
from compliance.proposals.models import Proposal
from core.edits import Edit
from core.scope import Viewer
from stations.models import Station


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Tell the parties about the proposals in a write, or tell the DSOs about the TSO's changes."""
    if any(edit.undoes or (edit.last and isinstance(edit.instance, Station)) for edit in edits):
        return  # An undone import and the removal of a station send their own e-mail.
    if own := [edit.instance for edit in edits if isinstance(edit.instance, Proposal)]:
        outcomes.proposals_written(own)
    elif viewer.is_tso:
        tso_changes.notify(edits)
