from common.faults import Forbidden
from common.messages import say
from market import switches
from market.processes import Process
from market.services import require_tso
from parties.writing import Batch


def require_allocation() -> None:
    if not switches.is_on(Process.ALLOCATION):
        raise Forbidden.because(say("This market process is switched off."))


def require_keeper(batch: Batch) -> None:
    """The TSO keeps all master data that no message brings."""
    require_allocation()
    require_tso(batch)
