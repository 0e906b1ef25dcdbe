from metering.models.points import AccessPoint, Point
from metering.models.review import Flag, MeasuredYear, SeriesRun, Unreviewed
from metering.models.values import DayValues, Delivery, Total

__all__ = [
    "AccessPoint",
    "DayValues",
    "Delivery",
    "Flag",
    "MeasuredYear",
    "Point",
    "SeriesRun",
    "Total",
    "Unreviewed",
]
