"""A message's faults, each with the part that it refuses."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from common.faults import BadValue, Fault, Level, Place, Refused
from common.messages import Message, say
from formats.mia.codes import Code

Part = Literal["nothing", "value", "line", "message"]

MOST_LISTED = 1_000  # of each level, so that warnings never crowd out errors
MOST_ERRORS = 250_000


@dataclass(frozen=True, slots=True)
class MiaFault(Fault):
    refuses: Part = "nothing"


class Faults:
    def __init__(self, file: str) -> None:
        self._file = file
        self._kept: list[Fault] = []
        self._counts: Counter[Level] = Counter()

    def add(self, cause: BadValue, refuses: Part, line: int | None, column: str = "", level: Level = "error") -> None:
        self._counts[level] += 1
        if self._counts[level] <= MOST_LISTED:
            self._kept.append(self._fault(cause, refuses, line, column, level))
        elif self._counts["error"] > MOST_ERRORS:
            message = say("There are more than {limit} errors.", limit=Decimal(MOST_ERRORS))
            raise self.refusal(BadValue(message, Code.GENERAL))

    def warn(self, cause: BadValue, line: int, column: str = "") -> None:
        self.add(cause, "nothing", line, column, "warning")

    def refusal(self, cause: BadValue, line: int | None = None, column: str = "") -> Refused:
        """Make a refusal of the whole message. Its cause comes last, as it does in a FAULTMESSAGE."""
        return Refused([*self.listed(), self._fault(cause, "message", line, column, "error")])

    def listed(self) -> list[Fault]:
        faults = sorted(self._kept, key=lambda fault: fault.place.row or 0)
        errors, warnings = (max(0, self._counts[level] - MOST_LISTED) for level in ("error", "warning"))
        if errors or warnings:
            message = say(
                "Not listed: {errors} more errors and {warnings} more warnings.",
                errors=Decimal(errors),
                warnings=Decimal(warnings),
            )
            faults.append(MiaFault(message, Place(self._file), "note"))
        return faults

    def _fault(self, cause: BadValue, refuses: Part, line: int | None, column: str, level: Level) -> Fault:
        place = Place(self._file, row=line, column=column)
        return MiaFault(_with_outcome(cause.message, refuses), place, level, str(cause.code), refuses)


class StrictFaults(Faults):
    """Faults for a writer, which stops at anything that a reader would report, even a warning."""

    def add(self, cause: BadValue, refuses: Part, line: int | None, column: str = "", level: Level = "error") -> None:
        raise self.refusal(cause, line, column)

    def refusal(self, cause: BadValue, line: int | None = None, column: str = "") -> Refused:
        return Refused([Fault(cause.message, Place(row=line, column=column), code=str(cause.code))])


def _with_outcome(cause: Message, refuses: Part) -> Message:
    match refuses:
        case "value":
            return say("{cause} The value is refused.", cause=cause)
        case "line":
            return say("{cause} The line is refused.", cause=cause)
        case "message":
            return say("{cause} The whole message is refused.", cause=cause)
    return cause
