"""How far a value has been validated: on the portal's scale, and in its file's own word."""

from enum import IntEnum

from common.messages import Message, say


class Status(IntEnum):
    NO_DATA = 0
    RAW = 1
    VERIFIED = 2
    VALIDATED = 3

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    Status.NO_DATA: say("No data"),
    Status.RAW: say("Raw"),
    Status.VERIFIED: say("Verified"),
    Status.VALIDATED: say("Validated"),
}

# By the code, of two characters at most, that is stored with each value. A code keeps its meaning for good.
QUALITY_WORDS: dict[str, Message] = {
    "I1": say("Nothing validated"),
    "I2": say("Partly validated"),
    "I3": say("All validated"),
    "T1": say("Read"),
    "T2": say("Estimated"),
    "T3": say("Not validated"),
    "T4": say("Verified"),
    "T5": say("Validated"),
    "V": say("Validated"),
    "?": say("Missing"),
    "H": say("Original value"),
    "M": say("Corrected by hand"),
    "MA": say("Corrected by hand, validated automatically"),
    "MM": say("Corrected and validated by hand"),
    "MC": say("Corrected by hand, confirmed"),
    "E": say("Estimated"),
    "EA": say("Estimated, validated automatically"),
    "EM": say("Estimated, validated by hand"),
    "EC": say("Estimated, confirmed"),
    "R": say("Rectified"),
    "RA": say("Rectified, validated automatically"),
    "RM": say("Rectified, validated by hand"),
    "RC": say("Rectified, confirmed"),
    "U": say("Unchanged"),
    "D": say("Definitive"),
    "DA": say("Definitive, validated automatically"),
    "DM": say("Definitive, validated by hand"),
    "DC": say("Definitive, confirmed"),
    "C": say("Read by the customer"),
}
