"""Approving or disputing a correction. The second approval freezes it as a version."""

from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import say
from common.types import Values
from compliance.energy import emails
from compliance.energy.models import Answer, Correction, Version
from compliance.energy.standing import Standing
from core.models import REGISTER_LOCK
from core.parties.sides import other_side, side_of
from core.writing import Batch
from metering import adjustments


def check_answer(standing: Standing, side: str, checksum: str, *, approves: bool) -> None:
    """Refuse if this side cannot give this answer to the figures that have this checksum."""
    if checksum != standing.now.checksum:
        raise Stale.because(say("The figures have changed since they were shown. Nothing was saved: check them again."))
    if standing.is_settled:
        raise Refused.because(say("Both parties have approved these figures. To reopen them, change the correction."))
    if approves and (obstacle := standing.obstacle):
        raise Refused.because(obstacle)
    if approves and standing.is_approved_by(side):
        raise Refused.because(say("Your party has approved these figures already."))


def answer(batch: Batch, correction: Correction, values: Values) -> Correction:
    """Approve the figures with this `checksum` for the viewer's party or, with a `comment`, dispute them.

    This takes the register's lock before it reads, so that no change and no other answer comes in between.
    """
    batch.require_writer()
    batch.lock(REGISTER_LOCK)
    if (current := Correction.objects.filter(pk=correction.pk).first()) is None:
        raise Stale
    standing, side, comment = Standing(current), side_of(batch.viewer), values.get("comment", "")
    check_answer(standing, side, values["checksum"], approves=not comment)
    if side in standing.answers and standing.answers[side].comment == comment:
        return current
    which = {"correction": current, "number": standing.number}
    who = {"side": side, "party_id": batch.viewer.party_id, "by_id": batch.viewer.user_id, "at": timezone.now()}
    batch.save(
        Answer, None, which | {"checksum": values["checksum"], "draft": current.version, "comment": comment} | who
    )
    if not comment and standing.is_approved_by(other_side(side)):
        batch.save(Version, None, which | standing.now.as_version())
        batch.after_write(lambda: _lay_over_the_data(standing))
        batch.after_write(lambda: emails.approved(standing))
    else:
        batch.after_write(lambda: emails.answered(standing, side, comment))
    return current


def _lay_over_the_data(standing: Standing) -> None:
    correction = standing.correction
    if standing.now.is_withdrawn:
        adjustments.remove(correction.pk)
    else:
        adjustments.replace(correction.pk, correction.line, correction.start, *standing.now.sum.layer())
