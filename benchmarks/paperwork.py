"""Rows for the lists that no register file fills: schemes, keys, conformities, signed reports, proposals, contacts."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from citygate.demo import contacts
from common.dates import today
from compliance import services
from compliance.columns.conformity import CONFORMS
from compliance.models import AnswerState, SeriesCheck
from compliance.services.conformity import save_conformity
from core.scope import Viewer, acting_as
from core.writing import Batch, commit
from operations.services import schemes, visits
from stations.models import Station
from stations.services import save_station_as_today

# Reports and proposals are committed one by one, so their number does not grow with the fleet.
_FOR_EACH_DSO = 50
_PRESSURES = {"mop": Decimal("14.7"), "top": Decimal("16.2"), "mip": Decimal("19.1")}
_SET_POINTS = "Regulator, line 1: 14.0 bar"


def commit_each(viewer: Viewer, service: Callable[..., Any], calls: Iterable[tuple[Any, dict[str, Any]]]) -> list[Any]:
    """Call a service with each row and its values, in one batch."""
    with acting_as(viewer):
        batch = Batch(viewer)
        saved = [service(batch, row, values) for row, values in calls]
        batch.commit()
    return saved


def add_paperwork(viewers: dict[int, Viewer], tso: Viewer, stations: list[Station]) -> None:
    contacts.install(today(), {})
    for dso, viewer in viewers.items():
        if own := [each for each in stations if each.current_dso_id == dso]:
            _at_stations(viewer, tso, own[::3])
            _signed_reports(viewer, tso)
            with acting_as(viewer):
                for station in Station.objects.filter(current_series=True, changes=None, closed_on=None)[
                    :_FOR_EACH_DSO
                ]:
                    commit(save_station_as_today, station, {"series": False})


def _at_stations(dso: Viewer, tso: Viewer, stations: list[Station]) -> None:
    places = [{"station": each.code} for each in stations]
    regulated = ({"station": each.code} for each in stations if schemes.is_tso_owned(each))
    made = commit_each(dso, schemes.save_scheme, ((None, each | _PRESSURES) for each in regulated))
    commit_each(tso, schemes.record_set_points, ((each, {"settings": _SET_POINTS}) for each in made))
    commit_each(dso, visits.save_keys, ((None, each | {"arrangement": "The TSO holds a key."}) for each in places))
    assessed = {"installation": "Metering line", "date": today(), "result": CONFORMS}
    commit_each(tso, save_conformity, ((None, each | assessed) for each in places))


def _signed_reports(dso: Viewer, tso: Viewer) -> None:
    """Sign the latest series checks. The DSO acknowledges every second one."""
    exact = SeriesCheck.objects.filter(station__current_dso=dso.dso_id, date_precision="day", date__lt=today())
    for index, check in enumerate(exact.order_by("-date", "pk")[:_FOR_EACH_DSO]):
        with acting_as(tso):
            commit(services.issue, check)
        if index % 2:
            with acting_as(dso):
                commit(services.answer, check, AnswerState.ACKNOWLEDGED, "")
