from core.writing import Batch
from market import switches
from market.processes import Process
from market.services import require_tso


def require_allocation() -> None:
    switches.require_on(Process.ALLOCATION)


def require_keeper(batch: Batch) -> None:
    """The TSO keeps all master data that no message brings."""
    require_allocation()
    require_tso(batch)
