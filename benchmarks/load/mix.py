"""What a user does next. The weights are the percentages of a TSO engineer, who may do all but one of these."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks.load import reads, writes
from benchmarks.load.reads import Action, one_of
from benchmarks.load.user import User


class Task(NamedTuple):
    name: str
    weight: float
    action: Action
    who: Callable[[User], bool] = lambda user: True


def _writer(user: User) -> bool:
    return user.person.role != "reader"


def _tso_writer(user: User) -> bool:
    return user.is_tso and _writer(user)


_LISTS = (
    *("/stations/?page={page}", "/stations/?status=overdue", "/stations/?q={name}", "/meters/?q={name}"),
    *("/series-checks/?station={station}", "/series-checks/?verdict=fail", "/controls/?kind=revision"),
    *("/costs/?station={station}", "/cases/", "/plans/", "/incidents/", "/notices/"),
)
_ROUTES = (
    *("stations/?page={page}", "obligations/?status=overdue", "obligations/?station={station}", "incidents/"),
    *("meters/?station={station}", "series-checks/?station={station}", "controls/", "costs/"),
)

MIX = (
    Task("dashboard", 12, one_of("/")),
    Task("due list", 10, one_of("/due/", "/due/?page={page}", "/due/?status=overdue", "/due/?q={name}")),
    Task("station page", 20, one_of("/stations/{station}/")),
    Task("search", 7, reads.search),
    Task("filtered list", 15, one_of(*_LISTS)),
    Task("hourly chart", 4, reads.hourly_chart),
    Task("API list", 11, one_of(*(f"/api/v1/{route}" for route in _ROUTES))),
    Task("export", 0.5, one_of("/due/?status=overdue&export=xlsx", "/stations/?q={name}&export=csv")),
    Task("PDF", 0.5, one_of("/stations/{station}/dossier/")),
    Task("another DSO’s station", 0.5, reads.foreign_station, lambda user: not user.is_tso),
    Task("series check", 4, writes.series_check, _tso_writer),
    Task("control", 3, writes.control, _writer),
    Task("swap", 1, writes.swap, _writer),
    Task("cost", 1.5, writes.cost, _writer),
    Task("form, saved", 3, writes.station_form, _writer),
    Task("plan", 2.5, writes.plan, _writer),
    Task("incident", 1.5, writes.incident, _writer),
    Task("acknowledgement", 2, writes.acknowledgement, _writer),
    Task("register file", 0.5, writes.register_file, _writer),
    Task("metering file", 1, writes.metering_file, _tso_writer),
)
