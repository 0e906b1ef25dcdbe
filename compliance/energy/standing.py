"""Where a correction stands between the two parties."""

from functools import cached_property

from common.messages import Message, say
from compliance.energy.calculation import Calculation, calculate
from compliance.energy.models import Answer, Correction, Status, Version
from compliance.models import Control
from core.parties.columns import DSO, TSO


class Standing:
    """A correction as it is calculated now, with its versions and answers. It is the same for every viewer."""

    def __init__(self, correction: Correction) -> None:
        self.correction = correction
        self.versions = list(
            Version._base_manager.filter(correction=correction).defer("content", "hours").order_by("number")
        )
        self.approved = self.versions[-1] if self.versions else None

    @cached_property
    def now(self) -> Calculation:
        return calculate(self.correction)

    @property
    def is_settled(self) -> bool:
        return self.approved is not None and self.approved.checksum == self.now.checksum

    @property
    def number(self) -> int:
        """The version that today's figures are, or would become."""
        return len(self.versions) + (not self.is_settled)

    @cached_property
    def all_answers(self) -> list[Answer]:
        return list(
            Answer._base_manager.filter(correction=self.correction).select_related("by", "party").order_by("pk")
        )

    def answers_to(self, number: int, checksum: str) -> dict[str, Answer]:
        """Return each side's latest answer on a version, if it is about these very figures."""
        latest = {each.side: each for each in self.all_answers if each.number == number}
        return {side: each for side, each in latest.items() if each.checksum == checksum}

    @property
    def answers(self) -> dict[str, Answer]:
        """The answers that count. Until both approve, an edit makes them lapse, and so does a change of DSO."""
        answers, correction = self.answers_to(self.number, self.now.checksum), self.correction
        return {
            side: each
            for side, each in answers.items()
            if self.is_settled
            or (
                each.draft == correction.version and (side == TSO or each.party_id == correction.station.current_dso_id)
            )
        }

    def is_approved_by(self, side: str) -> bool:
        return side in self.answers and not self.answers[side].comment

    @property
    def status(self) -> Status:
        if self.is_settled:
            return Status.WITHDRAWN if self.now.is_withdrawn else Status.APPROVED
        if any(each.comment for each in self.answers.values()):
            return Status.DISPUTED
        if TSO in self.answers:
            return Status.AWAITING_DSO
        if DSO in self.answers:
            return Status.AWAITING_TSO
        return Status.CHANGED if self.all_answers else Status.DRAFT

    @property
    def obstacle(self) -> Message | None:
        """Why these figures cannot be approved, if anything stands in the way."""
        if self.now.is_withdrawn:
            return None
        if self.correction.error is None:
            error, controls = self.now.terms.error, Control._base_manager.filter(pk=self.correction.control_id or 0)
            if error is None or controls.filter(voided=True).exists():
                return say("Its control is voided, or no longer has a usable curve as found. Give the error.")
        if self.now.total is None:
            return say("No energy is known for this period. Load the hourly data, or type the energy per month.")
        return None
