from compliance.models.derived import Case, Finding, Obligation, Spare, Standing
from compliance.models.records import Answer, Attachment, Report, ReportState
from compliance.models.runs import RunDecision
from compliance.models.series import Configuration, Measurement, SeriesCheck
from compliance.models.work import Control, Cost, MeterType, Technique

__all__ = [
    "Answer",
    "Attachment",
    "Case",
    "Configuration",
    "Control",
    "Cost",
    "Finding",
    "Measurement",
    "MeterType",
    "Obligation",
    "Report",
    "ReportState",
    "RunDecision",
    "SeriesCheck",
    "Spare",
    "Standing",
    "Technique",
]
