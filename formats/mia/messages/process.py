"""FEEDBACK, BROADCAST and FAULTMESSAGE (6.15, 6.16 and 6.8): what the parties tell each other about the process."""

from formats.mia.codes import Code
from formats.mia.field_types import Choice, Ean, Moment, Text
from formats.mia.layout import Field, Layout
from formats.mia.messages.records import FEEDBACKS, STATES, Broadcast, FaultLine, Feedback
from formats.mia.messages.spec import MessageSpec
from formats.mia.numbers import Count
from formats.mia.periods import MONTH, NO_PERIOD

DETAILS = Text(4_000, braced=True)
_ROUND = (
    Field("DATE_FROM", Moment()),
    Field("DATE_TO", Moment()),
    Field("ARS_EAN-GSRN", Ean(), "gos"),
    Field("GRF_VERSION", Count(), "grf_version"),
)

FEEDBACK = MessageSpec(
    Layout(
        "FEEDBACK",
        MONTH,
        (
            *_ROUND,
            Field("ICFDAI_VERSION", Count(), "icfdai_version", optional=True),
            Field("FEEDBACK", Choice(FEEDBACKS, Code.INVALID_FEEDBACK), "feedback"),
        ),
    ),
    Feedback,
    has_one_line=True,
)
BROADCAST = MessageSpec(
    Layout(
        "BROADCAST",
        MONTH,
        (
            *_ROUND,
            Field("DATETIME", Moment(), "received_at"),
            Field("SUBJECT", Choice(("FEEDBACK", "FLXALL")), "received"),
            Field("NEW STATE", Choice(STATES), "state"),
        ),
    ),
    Broadcast,
    has_one_line=True,
)
FAULTMESSAGE = MessageSpec(
    Layout(
        "FAULTMESSAGE",
        NO_PERIOD,
        (
            Field("LEVEL", Choice(("Error", "Warning")), "level"),
            Field("CODE", Text(20), "code"),
            Field("DESCRIPTION", Text(), "description"),
            Field("REFUSED PART", Choice(("Nothing", "Value", "Line", "Message")), "refused"),
            Field("LOCATION", Text(), "location", optional=True),
            Field("DETAILS", DETAILS, "details", optional=True),
        ),
    ),
    FaultLine,
)
