"""The stored names of registers and time frames, in words."""

from functools import reduce

from common.messages import Message, say, verbatim
from formats.nps.channels import CHECK_METER, METER, SUB_METER, Channel

TIME_FRAME_NAMES = {
    "TH": say("All hours"),
    "HI": say("High rate"),
    "LO": say("Low rate"),
    "PE": say("Peak hours"),
    "LOX": say("Night only"),
    "NU": say("Not used"),
}
_DEVICES = {SUB_METER: say("Sub-meter"), METER: say("Meter"), CHECK_METER: say("Check meter")}
_KINDS = {"inductive": say("Inductive"), "capacitive": say("Capacitive"), "gross": say("Gross"), "net": say("Net")}


def register_name(register: str) -> Message:
    try:
        channel = Channel.of_register(register)
    except ValueError:
        return verbatim(register)
    parts = []
    if device := _DEVICES.get(channel.device):
        parts.append(
            say("{device} {serial}, counter {counter}", device=device, serial=channel.serial, counter=channel.counter)
        )
    parts.append(say("Injection") if channel.injection else say("Offtake"))
    if channel.kind:
        parts.append(_KINDS[channel.kind])
    return reduce(lambda whole, part: say("{whole} · {part}", whole=whole, part=part), parts)
