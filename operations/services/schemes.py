"""A station's operating scheme: the DSO's pressures, the TSO's set points, and problems with either."""

from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import Message, say
from common.types import Values
from contacts.models import ContactRole
from core.parties.columns import DSO, TSO
from core.parties.sides import other_side, side_of
from core.writing import Batch
from operations import columns
from operations.models import Scheme, SchemeProblem, SetPoints
from operations.models.schemes import UNSETTLED
from operations.notifications import tell
from operations.rules import SPECIAL_ABOVE_BAR
from operations.services.checks import fingerprint, open_station, require_side, station_and_dso
from stations.models import Station
from stations.services.lookups import picked, values_after

SPECIAL_CASE = say("Above {bar} bar: a special case, which the parties settle separately.", bar=SPECIAL_ABOVE_BAR)
DSO_SUPPLIES = say("The DSO supplies the pressures of its network, and asks for the set points.")
TSO_KEEPS = say("The TSO keeps and shares the set points.")
_PRESSURES = [column.name for column in columns.PRESSURES]
_ROLE = ContactRole.MAINTENANCE


def is_tso_owned(station: Station) -> bool:
    """Return whether the TSO owns the station's regulation or, if that owner is unknown, its metering.

    Annex 1 names an owner for each installation, and a scheme is about the regulation.
    """
    return (station.regulation_owner or station.current_metering_owner) == TSO


def save_scheme(batch: Batch, scheme: Scheme | None, values: Values) -> Scheme:
    station = open_station(batch, scheme, values)
    require_side(batch, DSO, DSO_SUPPLIES)
    if not is_tso_owned(station):
        raise Refused.because(say("Only a station that the TSO owns has an operating scheme."), "station")
    scheme, fields = scheme or Scheme.objects.filter(**station_and_dso(station)).first(), picked(values, *_PRESSURES)
    mop, top, mip = values_after(scheme, fields, *_PRESSURES)
    if not mop <= top <= mip:
        raise Refused.because(say("MOP, TOP and MIP rise in that order."), "top" if top < mop else "mip")
    scheme = batch.save(Scheme, scheme, fields | station_and_dso(station))
    remarks = [SPECIAL_CASE] if mop > SPECIAL_ABOVE_BAR else []
    batch.warnings += remarks
    if batch.edits:
        tell(batch, scheme, say("Downstream pressures"), _ROLE, columns.PRESSURES, remarks=lambda: remarks)
    return scheme


def record_set_points(batch: Batch, scheme: Scheme, values: Values) -> SetPoints:
    """Stage a new version of the set points. It is for the TSO's own use, so nobody is told."""
    require_side(batch, TSO, TSO_KEEPS)
    latest = latest_set_points(scheme)
    if latest and latest.settings == values["settings"]:
        return latest
    fields = {"number": latest.number + 1 if latest else 1, "settings": values["settings"], "set_at": timezone.now()}
    return batch.save(SetPoints, None, _of(scheme) | fields)


def request_set_points(batch: Batch, scheme: Scheme, _values: Values) -> Scheme:
    require_side(batch, DSO, DSO_SUPPLIES)
    if scheme.requested_at is None:
        batch.save(Scheme, scheme, {"requested_at": timezone.now()})
        tell(batch, scheme, say("Set points requested"), _ROLE)
    return scheme


def share_set_points(batch: Batch, scheme: Scheme, _values: Values) -> Scheme:
    """Share the latest set points at the DSO's request. Earlier and later versions stay the TSO's."""
    require_side(batch, TSO, TSO_KEEPS)
    if (latest := latest_set_points(scheme)) is None:
        raise Refused.because(say("Record the set points first."))

    def require_still_latest() -> None:
        if latest_set_points(scheme) != latest:
            raise Stale

    if scheme.requested_at:
        batch.check(require_still_latest)
        batch.save(Scheme, scheme, {"requested_at": None})
        batch.save(SetPoints, latest, {"shared_at": latest.shared_at or timezone.now()})
        tell(batch, latest, say("Set points shared"), _ROLE, [columns.SETTINGS])
    elif not latest.shared_at:
        raise Refused.because(say("Set points are shared when the DSO asks for them."))
    return scheme


def latest_set_points(scheme: Scheme) -> SetPoints | None:
    return SetPoints.objects.filter(scheme=scheme).order_by("-number").first()


def raise_problem(batch: Batch, scheme: Scheme, values: Values) -> SchemeProblem:
    batch.require_writer()
    mark = fingerprint(scheme, side_of(batch.viewer), values["problem"])
    if first := SchemeProblem.objects.filter(UNSETTLED, fingerprint=mark).first():
        return first
    fields = {
        "sender": side_of(batch.viewer),
        "problem": values["problem"],
        "raised_at": timezone.now(),
        "fingerprint": mark,
    }
    problem = batch.save(SchemeProblem, None, _of(scheme) | fields)
    _tell_of(batch, problem, say("Problem with an operating scheme"))
    return problem


def agree(batch: Batch, problem: SchemeProblem, values: Values) -> SchemeProblem:
    """Agree to a solution. One that differs from the solution on record withdraws the other party's agreement."""
    batch.require_writer()
    own, other = (f"{side}_agreed_at" for side in (side_of(batch.viewer), other_side(side_of(batch.viewer))))
    same = values["solution"] == problem.solution
    if same and getattr(problem, own):
        return problem
    if problem.tso_agreed_at and problem.dso_agreed_at:
        raise Refused.because(say("Both parties have agreed. Raise a new problem instead."))
    fields = {"solution": values["solution"], own: timezone.now(), other: getattr(problem, other) if same else None}
    batch.save(SchemeProblem, problem, fields)
    _tell_of(batch, problem, say("Problem settled") if fields[other] else say("Solution proposed"))
    return problem


def _tell_of(batch: Batch, problem: SchemeProblem, news: Message) -> None:
    tell(batch, problem, news, _ROLE, [columns.PROBLEM, columns.SOLUTION])


def _of(scheme: Scheme) -> dict[str, object]:
    return {"scheme": scheme, "station": scheme.station, "dso": scheme.dso}
