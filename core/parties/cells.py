"""The list columns that depend on the viewer's party."""

from common.messages import say
from core.scope import current_viewer
from core.ui.cells import ListColumn

DSO = ListColumn("dso_name", say("DSO"))


def for_viewer(*columns: ListColumn, tso_writes: bool = False) -> list[ListColumn]:
    """Drop the DSO column for a DSO's own people, and the actions for those who may not take them."""
    viewer = current_viewer()
    may_act = viewer.can_write and (viewer.is_tso or not tso_writes)
    return [each for each in columns if (viewer.is_tso or each is not DSO) and (may_act or each.name != "action")]
