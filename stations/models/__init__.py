from stations.models.meters import Line, Meter, Placement
from stations.models.stations import AtStation, Change, Gos, Station, Volume

__all__ = ["AtStation", "Change", "Gos", "Line", "Meter", "Placement", "Station", "Volume"]
