"""Adding, changing and deleting technicians and their absences. Each party keeps its own."""

from datetime import date
from functools import partial
from typing import Any

from accounts.models import User
from common.dates import require_in_order, today
from common.faults import Refused
from common.messages import say
from common.text import fold, shorten
from common.types import Values
from compliance.planning.crew.queries import station_regions
from compliance.planning.figures import planning_rules
from compliance.planning.models import Absence, Plan, Technician
from compliance.planning.progress import still_to_do
from compliance.planning.solver.crew_table import regions_in
from compliance.planning.solver.problem import Place
from compliance.planning.solver.slips import remote_base
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import known_station, picked, values_after


def save_technician(batch: Batch, technician: Technician | None, values: Values) -> Technician:
    batch.require_writer()
    fields = picked(values, "base", "latitude", "longitude")
    if technician is None:
        fields["user"] = user = user_named(batch, values["person"])
        if not user.is_active:
            raise Refused.because(say("Choose an active user of your own party."), "person")
        batch.rely_on(user)
    elif "person" in values and user_named(batch, values["person"]).pk != technician.user_id:
        raise Refused.because(say("This cannot move to another person. Delete it, and add it for them."), "person")
    if values.get("station"):
        fields |= _base_at(batch, values["station"], *values_after(technician, fields, "base"))
    if "regions" in values:
        fields["regions"] = ", ".join(regions_in(values["regions"]))
    latitude, longitude = values_after(technician, fields, "latitude", "longitude")
    if latitude is None or longitude is None:
        message = say("Give the base’s latitude and longitude, or a station nearby.")
        raise Refused.because(message, "latitude" if latitude is None else "longitude")
    changed = batch.differing(technician, fields)
    if changed & {"latitude", "longitude"}:
        _warn_if_remote(batch, Place(float(latitude), float(longitude)))
    if "regions" in changed:
        _warn_of_unknown_regions(batch, fields["regions"])
    return batch.save(Technician, technician, fields)


def delete_technician(batch: Batch, technician: Technician) -> None:
    """Delete the technician with their absences. Their plans stay."""
    batch.require_writer()
    # The TSO's admin gets here by removing a DSO's user, and does not see that party's absences.
    for absence in Absence._base_manager.filter(technician=technician).select_related("technician__user"):
        batch.delete(absence)
    batch.remove(technician)


def save_absence(batch: Batch, absence: Absence | None, values: Values) -> Absence:
    batch.require_writer()
    technician = absence.technician if absence and "person" not in values else technician_named(batch, values["person"])
    first = values["from"] if absence is None else values.get("from", absence.first)
    last = values.get("until", absence.last if absence else None) or first
    require_in_order(first, last, "until")
    fields = {"technician": technician, "first": first, "last": last}
    if batch.differing(absence, fields):
        if not batch.is_new(technician):
            batch.check(partial(_refuse_repeat, fields))
        _warn_of_visits(batch, technician.user, first, last)
    return batch.save(Absence, absence, fields)


def delete_absence(batch: Batch, absence: Absence) -> None:
    batch.require_writer()
    batch.remove(absence)


def user_named(batch: Batch, text: str) -> User:
    """Find a colleague by e-mail address, or by a name that only one has. The command line finds any party's."""
    party = {"party": batch.viewer.party_id} if batch.viewer.party_id else {}
    users = batch.cached("colleagues", lambda: list(User.objects.filter(removed_at=None, **party)))
    found = [each for each in users if each.email == text.lower()]
    found = found or [each for each in users if fold(text) and fold(each.name) == fold(text)]
    if len(found) > 1:
        raise Refused.because(say("Several users are called {name}. Give the e-mail address.", name=text), "person")
    if not found:
        message = say("“{value}” is not the e-mail address or the name of a user of your party.", value=shorten(text))
        raise Refused.because(message, "person")
    return found[0]


def known_technician(batch: Batch, user: User) -> Technician | None:
    return batch.find(Technician, user.pk, Technician.objects.filter(user=user).select_related("user").first)


def technician_named(batch: Batch, text: str) -> Technician:
    if (technician := known_technician(batch, user := user_named(batch, text))) is None:
        raise Refused.because(say("{name} is not a technician yet.", name=user.name), "person")
    batch.must_remain(technician)
    return technician


def _base_at(batch: Batch, code: str, name: str | None) -> dict[str, Any]:
    if (station := known_station(batch, code)) is None:
        raise Refused.because(say("Station {code} is not known.", code=code), "station")
    if station.latitude is None or station.longitude is None:
        raise Refused.because(say("Station {code} has no coordinates.", code=station.code), "station")
    return {"latitude": station.latitude, "longitude": station.longitude, "base": name or station.name}


def _refuse_repeat(fields: dict[str, Any]) -> None:
    if Absence.objects.filter(**fields).exists():
        raise Refused.because(Absence.duplicate[1], "from")


def _warn_if_remote(batch: Batch, base: Place) -> None:
    placed = Station.objects.exclude(latitude=None).exclude(longitude=None)
    points: Any = placed.values_list("latitude", "longitude")
    places = batch.cached("places", lambda: [Place(*map(float, each)) for each in points])
    batch.warnings += remote_base(base, places, planning_rules())


def _warn_of_unknown_regions(batch: Batch, regions: str) -> None:
    known = batch.cached("regions", lambda: set(map(fold, station_regions())))
    for name in regions_in(regions):
        if fold(name) not in known:
            batch.warnings.append(say("No station is in the region “{region}”.", region=shorten(name)))


def _warn_of_visits(batch: Batch, user: User, first: date, last: date) -> None:
    plans = Plan.objects.filter(person=user, date__range=(max(first, today()), last))
    if plans.exists() and (visits := set(plans.filter(still_to_do()).values_list("date", "station"))):
        message = say(
            "Visits planned in this absence: {count}, the first on {date}. Move them on the board, or plan again.",
            count=len(visits),
            date=min(visits)[0],
        )
        batch.warnings.append(message)
