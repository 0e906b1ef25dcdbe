"""Recording the cause of a case, and each party's acceptance of that."""

from functools import partial

from common.dates import today
from common.faults import Forbidden, Refused
from common.messages import Message, say
from common.types import Values
from compliance import emails
from compliance.models import Cause, Control, ControlCase, SeriesCheck
from compliance.models.answers import field_for
from compliance.rules import Outcome
from compliance.services.rights import require_not_voided
from core.parties.sides import other_side, side_of
from core.removal.dependents import HIDDEN
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import picked

_HAVE_CASES: dict[str, type[SeriesCheck | Control]] = {"series_check": SeriesCheck, "control": Control}
_NOT_ACCEPTED = {"tso_accepted_on": None, "dso_accepted_on": None}


def save_cause(batch: Batch, cause: Cause | None, values: Values) -> Cause:
    """Record or change a cause. The writer's party accepts it by that, and the other party has to do so anew."""
    batch.require_writer()
    record = _record_of(cause, values)
    fields = {field_for(record): record, "station": _station_of_its_case(batch, record, cause)}
    fields |= picked(values, "kind", "description")
    if cause and not batch.differing(cause, fields):
        return cause
    cause = batch.save(Cause, cause, fields | _NOT_ACCEPTED | {_own_date(batch): today()})
    _tell(batch, cause, say("{party} has recorded this cause. Accept it if you agree.", party=_writer(batch)))
    return cause


def accept_cause(batch: Batch, cause: Cause, values: Values) -> Cause:
    batch.require_writer()
    _station_of_its_case(batch, cause.record, cause)
    if getattr(cause, _own_date(batch)) is None:
        batch.save(Cause, cause, {_own_date(batch): today()})
        _tell(batch, cause, say("{party} accepts this cause.", party=_writer(batch)))
    return cause


def withdraw_acceptance(batch: Batch, cause: Cause, values: Values) -> Cause:
    batch.require_writer()
    if getattr(cause, _own_date(batch)):
        batch.save(Cause, cause, {_own_date(batch): None})
        _tell(batch, cause, say("{party} no longer accepts this cause.", party=_writer(batch)))
    return cause


def delete_cause(batch: Batch, cause: Cause) -> None:
    batch.require_writer()
    if getattr(cause, f"{other_side(side_of(batch.viewer))}_accepted_on"):
        raise Forbidden.because(say("The other party accepts this cause, so it stays. You can change it."))
    batch.delete(cause)


def lapse_acceptances(batch: Batch, record: SeriesCheck | Control) -> None:
    """Take both acceptances back, because they were of a result that is being corrected."""
    for cause in Cause._base_manager.filter(**{field_for(record): record}):
        if not batch.viewer.acts_for(cause.station.current_dso_id):
            raise Forbidden.because(HIDDEN)
        if batch.differing(cause, _NOT_ACCEPTED):
            _tell(batch, cause, say("The record was corrected, so both parties must accept its cause again."))
        batch.save(Cause, cause, _NOT_ACCEPTED)
        batch.rely_on(cause)


def _record_of(cause: Cause | None, values: Values) -> SeriesCheck | Control:
    named = {name: values[name] for name in _HAVE_CASES if values.get(name)}
    if cause:
        for name in (name for name, pk in named.items() if pk != getattr(cause, f"{name}_id")):
            raise Refused.because(say("A cause cannot move to another record."), name)
        return cause.record
    found = [_HAVE_CASES[name].objects.filter(pk=pk).first() for name, pk in named.items()]
    if len(found) != 1 or found[0] is None:
        raise Refused.because(
            say("Give the id of one known series check or control."), next(iter(named), "series_check")
        )
    return found[0]


def _station_of_its_case(batch: Batch, record: SeriesCheck | Control, cause: Cause | None) -> Station:
    require_not_voided(record)
    batch.rely_on(record)
    if isinstance(record, Control):
        if case := ControlCase.objects.filter(control=record).first():
            if cause and cause.station_id != case.station_id:
                raise Refused.because(say("The case has moved to another station. Record its cause there."), "control")
            return case.station
        raise Refused.because(say("Only a control that has opened a case has a cause."), "control")
    if record.verdict != Outcome.FAIL:
        raise Refused.because(say("Only a failed series check has a cause."), "series_check")
    return record.station


def _own_date(batch: Batch) -> str:
    return f"{side_of(batch.viewer)}_accepted_on"


def _writer(batch: Batch) -> Message:
    return say("The TSO") if batch.viewer.is_tso else say("The DSO")


def _tell(batch: Batch, cause: Cause, news: Message) -> None:
    batch.after_write(partial(emails.about_cause, cause, batch.viewer.party_id, news))
