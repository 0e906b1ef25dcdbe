from metering.models.adjustments import Adjustment
from metering.models.points import AccessPoint, Point
from metering.models.review import Flag, InfeedMark, MeasuredYear, SeriesRun, Unreviewed
from metering.models.values import DayValues, Delivery, Total

__all__ = [
    "AccessPoint",
    "Adjustment",
    "DayValues",
    "Delivery",
    "Flag",
    "InfeedMark",
    "MeasuredYear",
    "Point",
    "SeriesRun",
    "Total",
    "Unreviewed",
]
