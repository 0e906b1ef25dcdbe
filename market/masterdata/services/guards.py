"""Protects an access point that a switch has named, because other DSOs' claims are checked against its EAN."""

from common.faults import Refused
from common.messages import say
from core.audit.models import Action
from core.edits import Edit
from core.scope import Viewer
from market.masterdata.models import Connection
from metering.models import AccessPoint


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    for edit in edits:
        if not isinstance(edit.instance, AccessPoint) or edit.action == Action.CREATE:
            continue
        changed = edit.new.keys() & {"ean", "commodity"}
        if (changed or edit.action == Action.DELETE) and Connection.objects.filter(access_point=edit.instance).exists():
            message = say("The allocation uses this access point, so it stays, with this EAN and commodity.")
            raise Refused.because(message, max(changed, default=""))
