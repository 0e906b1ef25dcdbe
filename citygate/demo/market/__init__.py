"""All three market processes, switched on and each run through a month."""

from datetime import date

from accounts.models import User
from citygate.demo.market import allocation, reconciliation, toe
from core.writing import commit
from market.processes import Process
from market.services import save_switches


def install(today: date, users: dict[str, User]) -> None:
    commit(save_switches, dict.fromkeys(Process.values, True))
    for part in (allocation, toe, reconciliation):
        part.install(today, users)
