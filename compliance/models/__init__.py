from compliance.models.answers import Acceptance, AcceptanceState, Answer, AnswerState
from compliance.models.causes import Cause
from compliance.models.conformity import Conformity
from compliance.models.derived import Case, ControlCase, Finding, Lapse, Obligation, Spare, Spell, Standing
from compliance.models.gas import GasQuality
from compliance.models.instruments import (
    Instrument,
    InstrumentPlacement,
    InstrumentSetting,
    InstrumentState,
    InstrumentTest,
)
from compliance.models.mappings import SavedMapping
from compliance.models.records import Attachment, Report, ReportState
from compliance.models.runs import RunDecision, RunOutcome
from compliance.models.series import Configuration, Measurement, SeriesCheck
from compliance.models.stock import Bench, Whereabouts
from compliance.models.work import Control, Cost, MeterType, Technique

__all__ = [
    "Acceptance",
    "AcceptanceState",
    "Answer",
    "AnswerState",
    "Attachment",
    "Bench",
    "Case",
    "Cause",
    "Configuration",
    "Conformity",
    "Control",
    "ControlCase",
    "Cost",
    "Finding",
    "GasQuality",
    "Instrument",
    "InstrumentPlacement",
    "InstrumentSetting",
    "InstrumentState",
    "InstrumentTest",
    "Lapse",
    "Measurement",
    "MeterType",
    "Obligation",
    "Report",
    "ReportState",
    "RunDecision",
    "RunOutcome",
    "SavedMapping",
    "SeriesCheck",
    "Spare",
    "Spell",
    "Standing",
    "Technique",
    "Whereabouts",
]
