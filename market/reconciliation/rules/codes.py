"""The return codes of section 2.5."""

from enum import StrEnum

from common.faults import NOWHERE, Fault, Place
from common.messages import Message, say


class Code(StrEnum):
    CORRECT = "000"
    SYNTAX = "40G"
    SEMANTICS = "41G"
    UNREGISTERED_PARTY = "44G"
    UNKNOWN_PARTY = "45G"
    UNKNOWN_LOCATION = "46G"
    OTHER = "48G"
    ALREADY_ACCEPTED = "50G"
    LATE = "52G"
    MONTHS = "55G"
    OLD_DIFFERS = "56G"
    DELTA_DIFFERS = "57G"
    PRICE_DIFFERS = "58G"
    AMOUNT_DIFFERS = "59G"
    UNBALANCED = "60G"

    def because(self, message: Message, place: Place = NOWHERE) -> Fault:
        return Fault(message, place, code=self.value)


MEANINGS = {
    Code.CORRECT: say("No error"),
    Code.SYNTAX: say("Cannot be read"),
    Code.SEMANTICS: say("Values do not make sense"),
    Code.UNREGISTERED_PARTY: say("Party has no licence"),
    Code.UNKNOWN_PARTY: say("Unknown party"),
    Code.UNKNOWN_LOCATION: say("Unknown network point"),
    Code.OTHER: say("Other error"),
    Code.ALREADY_ACCEPTED: say("Accepted before"),
    Code.LATE: say("Too late"),
    Code.MONTHS: say("Wrong months"),
    Code.OLD_DIFFERS: say("Old energy differs from the previous message"),
    Code.DELTA_DIFFERS: say("Difference does not match RNINFO"),
    Code.PRICE_DIFFERS: say("Gas price differs from the previous message"),
    Code.AMOUNT_DIFFERS: say("Wrong amount"),
    Code.UNBALANCED: say("Old and new totals differ"),
}
ONLY_IN_RNCONF = frozenset({Code.OLD_DIFFERS, Code.UNBALANCED})
