"""Which side of the agreement recorded a row. Neither side changes what the other recorded."""

from typing import Any

from django.db import models

from common.faults import Forbidden
from common.messages import say
from core.fields import choices_of
from core.parties.columns import DSO, SIDE, TSO
from core.scope import Viewer

_THEIRS = {
    TSO: say("The TSO recorded this, so only the TSO changes it. If it is wrong, dispute it."),
    DSO: say("The DSO recorded this, so only the DSO changes it. If it is wrong, dispute it."),
}


def author_field(label: Any) -> models.CharField:
    """Make a field for the side that recorded a row.

    It holds a side rather than a party, so that a station's new DSO takes over what the former one recorded.
    """
    return models.CharField(label, max_length=3, choices=choices_of(SIDE), default=TSO, editable=False)


def side_of(viewer: Viewer) -> str:
    """Return `tso` or `dso`. The command line acts for the TSO."""
    return TSO if viewer.is_tso else DSO


def other_side(side: str) -> str:
    return DSO if side == TSO else TSO


def require_side(viewer: Viewer, side: str, column: str = "") -> None:
    if side != side_of(viewer):
        raise Forbidden.because(_THEIRS[side], column)
