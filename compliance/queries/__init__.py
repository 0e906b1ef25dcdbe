"""Reads of controls, series checks, costs, volumes and the stored assessment."""

from compliance.queries.rows import (
    CASE_ROWS,
    CAUSE_ROWS,
    CONTROL_DETAIL_ROWS,
    CONTROL_ROWS,
    COST_ROWS,
    DUE_ROWS,
    FINDING_ROWS,
    GAS_QUALITY_ROWS,
    MEASURED_CHECK_ROWS,
    METER_TYPE_ROWS,
    MISSING_FACT_ROWS,
    OBLIGATION_ROWS,
    SERIES_CHECK_ROWS,
    STATUS_ROWS,
    TECHNIQUE_ROWS,
    WARNING_ROWS,
)

__all__ = [
    "CASE_ROWS",
    "CAUSE_ROWS",
    "CONTROL_DETAIL_ROWS",
    "CONTROL_ROWS",
    "COST_ROWS",
    "DUE_ROWS",
    "FINDING_ROWS",
    "GAS_QUALITY_ROWS",
    "MEASURED_CHECK_ROWS",
    "METER_TYPE_ROWS",
    "MISSING_FACT_ROWS",
    "OBLIGATION_ROWS",
    "SERIES_CHECK_ROWS",
    "STATUS_ROWS",
    "TECHNIQUE_ROWS",
    "WARNING_ROWS",
]
