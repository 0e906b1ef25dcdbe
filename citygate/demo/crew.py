"""Three technicians of the TSO and one of a DSO, with their leave, and a few stations that are harder to plan."""

from datetime import date, timedelta
from decimal import Decimal

from accounts.models import User
from accounts.services.users import accept_terms, add_user
from compliance.models import Obligation
from compliance.planning.crew.services import save_absence, save_technician
from compliance.rules import ObligationKind
from core.scope import SYSTEM, Role, acting_as
from core.writing import Batch
from stations.services import save_station

_COLLEAGUES = {"fien.voorbeeld@tso.example": "Fien Voorbeeld", "remi.exemple@tso.example": "Rémi Exemple"}
_BASES = {
    "engineer@tso.example": ("Depot West", "51.03", "3.65", ""),
    "fien.voorbeeld@tso.example": ("Depot East", "51.10", "5.05", "East, Centre"),
    "remi.exemple@tso.example": ("Depot South", "50.42", "4.80", "South, East"),
    "engineer@polder.example": ("Poldernet’s workshop", "51.08", "3.22", ""),
}


def install(today: date, users: dict[str, User]) -> None:
    batch, tso = Batch(SYSTEM), users["engineer@tso.example"].party
    for number, (email, name) in enumerate(_COLLEAGUES.items()):
        details = {"email": email, "name": name, "mobile": f"+3247000080{number}"}
        users[email] = add_user(batch, **details, party=tso, role=Role.ENGINEER, password=None)
        accept_terms(batch, users[email])
    _limit_stations(batch, today)
    batch.commit()

    summer = date(today.year + (today.month > 6), 7, 12)
    monday = today + timedelta(35 - today.weekday())
    away = {"fien.voorbeeld@tso.example": (summer, 20), "remi.exemple@tso.example": (monday, 4)}
    for party in ("tso", "polder"):
        with acting_as(planner := users[f"engineer@{party}.example"].viewer()):
            batch = Batch(planner)
            for email, (base, latitude, longitude, regions) in _BASES.items():
                if email.endswith(f"@{party}.example"):
                    place = {"base": base, "latitude": Decimal(latitude), "longitude": Decimal(longitude)}
                    save_technician(batch, None, place | {"person": email, "regions": regions})
                    if email in away:
                        first, days = away[email]
                        save_absence(batch, None, {"person": email, "from": first, "until": first + timedelta(days)})
            batch.commit()


def _limit_stations(batch: Batch, today: date) -> None:
    """Give some stations too little flow in summer, and take one's coordinates away."""
    checks = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK, due__gt=today + timedelta(90))
    in_order = checks.select_related("station").order_by("due", "station")
    for check in in_order.filter(due__month__in=(11, 12, 1, 2, 3, 4))[:4]:
        save_station(batch, check.station, {"check_months": "Oct-Mar"})
    for check in in_order.filter(due__month__in=(6, 7, 8, 9))[:1]:
        save_station(batch, check.station, {"latitude": None, "longitude": None})
