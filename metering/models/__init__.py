from metering.models.adjustments import Adjustment
from metering.models.points import AccessPoint, Point
from metering.models.review import Flag, InfeedMark, MeasuredYear, SeriesRun, Unreviewed
from metering.models.summaries import CatalogueEntry, SequenceGap
from metering.models.values import DayValues, Delivery, Total

__all__ = [
    "AccessPoint",
    "Adjustment",
    "CatalogueEntry",
    "DayValues",
    "Delivery",
    "Flag",
    "InfeedMark",
    "MeasuredYear",
    "Point",
    "SequenceGap",
    "SeriesRun",
    "Total",
    "Unreviewed",
]
