"""Proposals that wait and that were decided, and series checks that a DSO has declared."""

from datetime import date

from accounts.models import User
from compliance.models import SeriesCheck
from compliance.proposals.queries import stored
from compliance.proposals.services.deciding import confirm, reject
from compliance.services import save_series_check
from core.scope import acting_as
from core.writing import Batch, commit
from stations.models import Station
from stations.services import save_change, save_station_as_today

_OTHER_SIDE = {"tso": "dso", "dso": "tso"}


def install(today: date, users: dict[str, User]) -> None:
    tso = users["engineer@tso.example"].viewer()
    in_order = {"standing__status": "ok", "current_series": True, "changes": None}
    with acting_as(users["engineer@polder.example"].viewer()):
        first, second, third, fourth = Station.objects.filter(**in_order).order_by("code")[:4]
        commit(save_station_as_today, first, {"odorisation_owner": "dso"})
        commit(save_station_as_today, second, {"closed_on": date(today.year + 1, 6, 30)})
    with acting_as(tso):
        commit(confirm, list(stored().filter(station=first)))
        commit(reject, list(stored().filter(station=second)), "The station is needed until the new main is in service.")

    with acting_as(users["engineer@polder.example"].viewer()):
        commit(save_station_as_today, third, {"series": False})
        handover = {"from": date(today.year - 1, 1, 1), "operator": _OTHER_SIDE[fourth.operator]}
        commit(save_change, None, handover | {"station": fourth.code})
    with acting_as(users["engineer@heide.example"].viewer()):
        commit(
            save_station_as_today, Station.objects.filter(**in_order).order_by("code")[0], {"annual_volume": 4_200_000}
        )

    with acting_as(tso):
        batch = Batch(tso)
        unsigned = SeriesCheck.objects.filter(station__in=(first, second), issued=0, voided=False)
        for check in unsigned.order_by("date")[:4]:
            save_series_check(batch, check, {"declared": True})
        batch.commit()
