"""Every MIA 2.1 message, read and written as records. `formats.mia.subjects.subject_in` tells which one a file is."""

from formats.mia.codes import Code
from formats.mia.faults import MiaFault
from formats.mia.header import Header, Original
from formats.mia.messages.faultmessage import fault_message
from formats.mia.messages.infeed import LineDay
from formats.mia.messages.reading import MiaMessage, read_message
from formats.mia.messages.records import (
    Allocation,
    Broadcast,
    DailyMetering,
    FaultLine,
    Feedback,
    Grf,
    HourlyMetering,
    IcfDai,
    Kcf,
    Portfolio,
    Switch,
    Version,
)
from formats.mia.messages.writing import write_message

__all__ = [
    "Allocation",
    "Broadcast",
    "Code",
    "DailyMetering",
    "FaultLine",
    "Feedback",
    "Grf",
    "Header",
    "HourlyMetering",
    "IcfDai",
    "Kcf",
    "LineDay",
    "MiaFault",
    "MiaMessage",
    "Original",
    "Portfolio",
    "Switch",
    "Version",
    "fault_message",
    "read_message",
    "write_message",
]
