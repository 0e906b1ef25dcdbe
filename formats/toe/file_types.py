"""The four files: whom each is for, how it nests its series (section 6), and its name (section 8)."""

import re
from dataclasses import dataclass

VERSION = "02"
FILE_NAME = re.compile(r"(?P<type>TOE0[1-4])-(?P<version>\d\d)-(?P<receiver>\w+)-(?P<period>\d{6})-[\w-]+\.xml", re.I)

# The element for each field of a `Key`.
ELEMENTS = {
    "supplier": "SupplierEnterpriseNumber",
    "brp": "BRPEnterpriseNumber",
    "fsp": "FSPEnterpriseNumber",
    "access_point": "SDPSupply",
    "regime": "Regime",
    "supply_direction": "SupplyDirection",
    "delivery_direction": "DeliveryDirection",
}


@dataclass(frozen=True, slots=True)
class Level:
    """One level of a file's nested series.

    There is one `element` for each combination of its `fields`, and its parent's `counter` says how many.
    """

    counter: str
    element: str
    fields: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class FileType:
    """One of the four files. `receiver` is a field of `Key`."""

    code: str
    root: str
    receiver: str
    levels: tuple[Level, ...]
    is_aggregated: bool = True


def _level(name: str, *fields: str) -> Level:
    return Level(f"{name}Counter", f"{name}Series", fields)


TIME_SERIES = "ToETimeSeries"
_DIRECTIONS = Level("DirectionCounter", TIME_SERIES, ("supply_direction", "delivery_direction"))
_FSPS = _level("FSP", "fsp", "regime")

FILE_TYPES = (
    FileType(
        "TOE01",
        "AggregatedToEVolumesForFSP",
        "fsp",
        (_level("Supplier", "supplier", "regime"), _level("BRP", "brp"), _DIRECTIONS),
    ),
    FileType("TOE02", "AggregatedToEVolumesForSupplier", "supplier", (_level("BRP", "brp"), _FSPS, _DIRECTIONS)),
    FileType(
        "TOE03",
        "IndividualToEVolumesForSupplier",
        "supplier",
        (
            _level("SDPSupply", "access_point", "regime", "supply_direction"),
            Level("DirectionCounter", TIME_SERIES, ("delivery_direction",)),
        ),
        is_aggregated=False,
    ),
    FileType("TOE04", "AggregatedToEVolumesForBRPSource", "brp", (_level("Supplier", "supplier"), _FSPS, _DIRECTIONS)),
)
AGGREGATED = tuple(each.code for each in FILE_TYPES if each.is_aggregated)
