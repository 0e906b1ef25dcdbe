from compliance.models.answers import Acceptance, AcceptanceState, Answer, AnswerState
from compliance.models.derived import Case, Finding, Obligation, Spare, Standing
from compliance.models.mappings import SavedMapping
from compliance.models.records import Attachment, Report, ReportState
from compliance.models.runs import RunDecision
from compliance.models.series import Configuration, Measurement, SeriesCheck
from compliance.models.work import Control, Cost, MeterType, Technique

__all__ = [
    "Acceptance",
    "AcceptanceState",
    "Answer",
    "AnswerState",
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
    "SavedMapping",
    "SeriesCheck",
    "Spare",
    "Standing",
    "Technique",
]
