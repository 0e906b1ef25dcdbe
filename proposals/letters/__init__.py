"""What the parties' contract contacts are told: at most one letter per write and party, in its transaction."""

from parties.edits import Edit
from parties.scope import Viewer
from proposals.letters import outcomes, tso_changes
from proposals.models import Proposal


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    if own := [edit.instance for edit in edits if isinstance(edit.instance, Proposal)]:
        outcomes.proposals_written(own)
    elif viewer.is_tso:
        tso_changes.notify(edits)
