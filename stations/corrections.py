"""What another serial number on a placement or a meter can mean. No Django."""

from enum import StrEnum

from common.messages import Message, say
from formats.tables.kinds import Choice, Option
from formats.tables.schema import Column


class Correction(StrEnum):
    RENAME = "rename"
    REPLACE = "replace"
    MERGE = "merge"
    EXCHANGE = "exchange"
    RELABEL = "relabel"


LABELS = {
    Correction.RENAME: say("Rename: the serial number was mistyped"),
    Correction.REPLACE: say("Replace: another meter stood here"),
    Correction.MERGE: say("Merge: the two records are one meter"),
    Correction.EXCHANGE: say("Exchange: each meter stood on the other’s line"),
    Correction.RELABEL: say("Rename both: each record has the other’s serial number"),
}
CORRECTION = Column(
    "correction",
    say("Correction"),
    Choice(tuple(Option(kind.value, label) for kind, label in LABELS.items())),
    help=say("What is meant, if the serial number changes."),
)


def meaning(kind: Correction, old: str, new: str) -> Message:
    serials = {"old": old, "new": new}
    return {
        Correction.RENAME: say("Meter {old} is called {new}, and keeps all its history, wherever it stood.", **serials),
        Correction.REPLACE: say(
            "Meter {new} takes this placement and the checks made on the line. Meter {old} keeps the rest of its "
            "history, and is back where it was without this placement.",
            **serials,
        ),
        Correction.MERGE: say(
            "The placements, controls and checks of {old} and {new} come together under {new}. No meter {old} remains.",
            **serials,
        ),
        Correction.EXCHANGE: say(
            "Meters {old} and {new} change places. Controls stay with their serial number, series checks with their "
            "line.",
            **serials,
        ),
        Correction.RELABEL: say(
            "Meter {old} is called {new}, and the other way round. All history stays on the line where it is.",
            **serials,
        ),
    }[kind]
