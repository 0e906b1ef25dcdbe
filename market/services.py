"""Writes to the switches and the market parties."""

from accounts.helpdesk.services import require_admin
from common.dates import require_in_order
from common.faults import Refused
from common.messages import say
from common.types import Values
from core.writing import Batch
from market.models import Participant, Switches
from market.processes import Process
from market.switches import require_on


def require_tso(batch: Batch, process: Process | None = None) -> None:
    """Refuse anyone but a writer of the TSO, and refuse everyone while `process` is off."""
    if process:
        require_on(process)
    batch.require_tso(say("Only the TSO may do this."))


def save_switches(batch: Batch, values: Values) -> Switches:
    require_admin(batch)
    given = {name: value for name, value in values.items() if value not in (None, "")}
    return batch.save(Switches, Switches.objects.first(), given)


def save_participant(batch: Batch, participant: Participant | None, values: Values) -> Participant:
    require_tso(batch)
    if participant and (fixed := batch.differing(participant, dict(values)) & {"gln", "role"}):
        raise Refused.because(say("Messages refer to this. End this market party, and add another."), min(fixed))
    first, last = (values.get(name, getattr(participant, name, None)) for name in ("active_from", "active_until"))
    require_in_order(first, last, "active_until")
    return batch.save(Participant, participant, dict(values))
