"""What the parties' contract contacts are told: at most one letter per write and party, in its transaction."""

from compliance.proposals.emails import outcomes, tso_changes
from compliance.proposals.models import Proposal
from core.edits import Edit
from core.scope import Viewer
from stations.models import Station


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    if any(edit.last and isinstance(edit.instance, Station) for edit in edits):
        return  # the removal of a station has its own letter
    if own := [edit.instance for edit in edits if isinstance(edit.instance, Proposal)]:
        outcomes.proposals_written(own)
    elif viewer.is_tso:
        tso_changes.notify(edits)
