"""The quantities that a row of values can have, with their labels and decimals."""

from decimal import Decimal
from typing import NamedTuple

from common.messages import Message, say
from formats.readings import UNIT_NAMES, Unit


class Quantity(NamedTuple):
    """A quantity, with its `name` in the API. A value is written with at least `places` decimals."""

    name: str
    label: Message
    places: int


QUANTITIES = {
    Unit.D90: Quantity("volume", say("Volume"), 2),
    Unit.MTQ: Quantity("actual_volume", say("Volume"), 2),
    Unit.GCV: Quantity("calorific_value", say("Calorific value"), 4),
    Unit.KWH: Quantity("energy", say("Energy"), 2),
    Unit.KWT: Quantity("power", say("Mean power"), 2),
    Unit.KRH: Quantity("reactive_energy", say("Reactive energy"), 2),
    Unit.KVR: Quantity("reactive_power", say("Mean reactive power"), 2),
    Unit.WEIGHT: Quantity("weight", say("Weight"), 0),
}


def label_with_unit(unit: Unit) -> Message:
    label = QUANTITIES[unit].label
    return say("{quantity} {unit}", quantity=label, unit=UNIT_NAMES[unit]) if UNIT_NAMES[unit] else label


def decimal(scaled: int, places: int, unit: Unit) -> Decimal:
    least = QUANTITIES[unit].places
    while places > least and not scaled % 10:
        scaled, places = scaled // 10, places - 1
    return Decimal(f"{scaled}e-{places}")
