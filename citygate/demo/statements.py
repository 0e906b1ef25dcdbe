"""An approved year with a correction that follows it, and a statement that waits for the DSO."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from accounts.models import User
from compliance.models import Cost
from compliance.services import save_cost
from compliance.statements.queries import statement_or_404
from compliance.statements.services import approve
from core.scope import acting_as
from core.writing import commit

_DSO = "POLDER"
_OVERCHARGED = Decimal("150.00")


def install(today: date, users: Mapping[str, User]) -> None:
    tso, dso, settled = users["engineer@tso.example"], users["engineer@polder.example"], today.year - 2
    _approve(tso, settled)
    _approve(dso, settled)
    with acting_as(tso.viewer()):
        cost = Cost.objects.filter(dso__code=_DSO, date__year=settled).latest("amount")
        commit(save_cost, cost, {"amount": cost.amount - _OVERCHARGED})
    _approve(tso, settled + 1)


def _approve(user: User, year: int) -> None:
    with acting_as(user.viewer()):
        commit(approve, _DSO, year, statement_or_404(_DSO, year).checksum)
