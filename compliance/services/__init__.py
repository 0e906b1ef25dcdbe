"""Writes to techniques, controls, series checks and costs. `values` are by column name."""

from compliance.services.controls import delete_control, save_control, save_technique
from compliance.services.costs import delete_cost, save_cost
from compliance.services.series_checks import delete_series_check, save_series_check

__all__ = [
    "delete_control",
    "delete_cost",
    "delete_series_check",
    "save_control",
    "save_cost",
    "save_series_check",
    "save_technique",
]
