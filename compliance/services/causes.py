"""Recording why a series check failed, and each party's acceptance of that."""

from functools import partial

from common.dates import today
from common.faults import Forbidden, Refused
from common.messages import Message, say
from common.types import Values
from compliance import emails
from compliance.models import Cause, SeriesCheck
from compliance.rules import Outcome
from compliance.services.rights import require_not_voided
from core.parties.sides import other_side, side_of
from core.writing import Batch
from stations.services.lookups import picked

_NOT_ACCEPTED = {"tso_accepted_on": None, "dso_accepted_on": None}


def save_cause(batch: Batch, cause: Cause | None, values: Values) -> Cause:
    """Record or change a cause. The writer's party accepts it by that, and the other party has to do so anew."""
    batch.require_writer()
    if cause and values.get("series_check", cause.series_check_id) != cause.series_check_id:
        raise Refused.because(say("A cause cannot move to another check."), "series_check")
    check = cause.series_check if cause else SeriesCheck.objects.filter(pk=values["series_check"]).first()
    if check is None:
        raise Refused.because(say("This series check is not known."), "series_check")
    _require_failure(batch, check)
    fields = {"series_check": check, "station": check.station} | picked(values, "kind", "description")
    if cause and not batch.differing(cause, fields):
        return cause
    cause = batch.save(Cause, cause, fields | _NOT_ACCEPTED | {_own_date(batch): today()})
    _tell(batch, cause, say("{party} has recorded this cause. Accept it if you agree.", party=_writer(batch)))
    return cause


def accept_cause(batch: Batch, cause: Cause, values: Values) -> Cause:
    batch.require_writer()
    _require_failure(batch, cause.series_check)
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


def lapse_acceptances(batch: Batch, check: SeriesCheck) -> None:
    """Take both acceptances back, because they were of a result that is being corrected."""
    if cause := Cause.objects.filter(series_check=check).first():
        if batch.differing(cause, _NOT_ACCEPTED):
            _tell(batch, cause, say("The check was corrected, so both parties must accept its cause again."))
        batch.save(Cause, cause, _NOT_ACCEPTED)
        batch.rely_on(cause)


def _require_failure(batch: Batch, check: SeriesCheck) -> None:
    require_not_voided(check)
    if check.verdict != Outcome.FAIL:
        raise Refused.because(say("Only a failed series check has a cause."), "series_check")
    batch.rely_on(check)


def _own_date(batch: Batch) -> str:
    return f"{side_of(batch.viewer)}_accepted_on"


def _writer(batch: Batch) -> Message:
    return say("The TSO") if batch.viewer.is_tso else say("The DSO")


def _tell(batch: Batch, cause: Cause, news: Message) -> None:
    batch.after_write(partial(emails.about_cause, cause, batch.viewer.party_id, news))
