from stations.models.custom_fields import CustomField, CustomValue
from stations.models.files import StationFile
from stations.models.meters import Line, Meter, Placement
from stations.models.stations import AtStation, Change, Gos, Membership, Station, Volume

__all__ = [
    "AtStation",
    "Change",
    "CustomField",
    "CustomValue",
    "Gos",
    "Line",
    "Membership",
    "Meter",
    "Placement",
    "Station",
    "StationFile",
    "Volume",
]
