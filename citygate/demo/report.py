"""Users who get the management report by e-mail."""

from collections.abc import Mapping
from datetime import date

from accounts.models import User
from citygate.portal.report.services import set_subscription
from core.scope import acting_as
from core.writing import commit


def install(today: date, users: Mapping[str, User]) -> None:
    for address in ("admin@tso.example", "reader@polder.example"):
        with acting_as(users[address].viewer()):
            commit(set_subscription, True)
