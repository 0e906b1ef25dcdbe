"""Annex 2 of the cooperation agreement as plain functions: facts and a date in, obligations out.

No database and no clock. The names below are offered to other programs; see docs/reference/python.md.
"""

from common.rough_dates import RoughDate
from common.status import Status
from compliance.rules.assessment import assess, compliance_rate
from compliance.rules.facts import (
    Accreditation,
    Agreement,
    Change,
    Control,
    ControlKind,
    Facts,
    Measured,
    Meter,
    Outcome,
    Placement,
    Reading,
    Recognition,
    SeriesCheck,
    SeriesInterval,
    Station,
)
from compliance.rules.results import Assessment, Finding, FindingCode, Obligation, ObligationKind
from compliance.rules.verdict import deviation_percent, passes

__all__ = [
    "Accreditation",
    "Agreement",
    "Assessment",
    "Change",
    "Control",
    "ControlKind",
    "Facts",
    "Finding",
    "FindingCode",
    "Measured",
    "Meter",
    "Obligation",
    "ObligationKind",
    "Outcome",
    "Placement",
    "Reading",
    "Recognition",
    "RoughDate",
    "SeriesCheck",
    "SeriesInterval",
    "Station",
    "Status",
    "assess",
    "compliance_rate",
    "deviation_percent",
    "passes",
]
