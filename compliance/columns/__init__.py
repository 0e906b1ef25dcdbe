"""Column definitions for controls, series checks and costs, and the checks within one row. No Django."""

from compliance.columns.common import CONTROL_KIND, DATE, OUTCOME, REASON, REFERENCE, VERDICT
from compliance.columns.controls import (
    CERTIFICATE_DETAILS,
    CONTROLS,
    ERROR_LIMITS,
    METER_TYPES,
    POINTS,
    REQUIRED_KIND,
    TECHNIQUES,
    check_control,
)
from compliance.columns.costs import COST_KIND, COSTS
from compliance.columns.measurement import CONDITIONS, COUNTERS, MEASUREMENT
from compliance.columns.remarks import kind_in_remark
from compliance.columns.series import READINGS, SERIES_CHECKS
from compliance.columns.series_results import check_readings

__all__ = [
    "CERTIFICATE_DETAILS",
    "CONDITIONS",
    "CONTROLS",
    "CONTROL_KIND",
    "COSTS",
    "COST_KIND",
    "COUNTERS",
    "DATE",
    "ERROR_LIMITS",
    "MEASUREMENT",
    "METER_TYPES",
    "OUTCOME",
    "POINTS",
    "READINGS",
    "REASON",
    "REFERENCE",
    "REQUIRED_KIND",
    "SERIES_CHECKS",
    "TECHNIQUES",
    "VERDICT",
    "check_control",
    "check_readings",
    "kind_in_remark",
]
