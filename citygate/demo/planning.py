"""Plans for much of what is pressing, and unit costs for two of the three DSOs."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from accounts.models import User
from compliance.planning.forecast.costs import ASSUMED
from compliance.planning.services.costs import save_unit_costs
from compliance.planning.services.plans import save_plan
from compliance.queries import DUE_ROWS
from compliance.rules import ObligationKind
from core.parties.models import Party
from core.scope import acting_as
from core.writing import Batch, commit

_UNIT_COSTS = {"POLDER": (7200, 280, 560), "HEIDE": (7900, 320, 610)}
_NOTES = ("", "Ask dispatching for a steady flow.", "", "", "Key at the gatehouse.")


def install(today: date, users: Mapping[str, User]) -> None:
    for index, row in enumerate(DUE_ROWS.rows(due__lte=today + timedelta(150))):
        if index % 3 == 2:
            continue
        party = "tso" if row["kind"] == ObligationKind.SERIES_CHECK else row["dso"].lower()
        day = max(row["due"] - timedelta(14), today + timedelta(1 + index % 12))
        while day.weekday() > 4:
            day += timedelta(1)
        with acting_as(users[f"engineer@{party}.example"].viewer()):
            commit(save_plan, None, row | {"date": day, "note": _NOTES[index % len(_NOTES)]})

    with acting_as(admin := users["admin@tso.example"].viewer()):
        batch = Batch(admin)
        for code, amounts in _UNIT_COSTS.items():
            save_unit_costs(batch, Party.objects.get(code=code), dict(zip(ASSUMED, map(Decimal, amounts), strict=True)))
        batch.commit()
