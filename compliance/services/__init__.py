"""Services that write controls, series checks, swaps, costs and answers. `values` are keyed by column name."""

from compliance.services.answers import answer, answer_report
from compliance.services.attachments import attach, remove_attachment
from compliance.services.configurations import save_configuration
from compliance.services.controls import delete_meter_type, save_control, save_meter_type, save_technique
from compliance.services.costs import delete_cost, save_cost
from compliance.services.records import issue, record_control, record_series_check, void
from compliance.services.series_checks import save_series_check
from compliance.services.swaps import replace_meter

__all__ = [
    "answer",
    "answer_report",
    "attach",
    "delete_cost",
    "delete_meter_type",
    "issue",
    "record_control",
    "record_series_check",
    "remove_attachment",
    "replace_meter",
    "save_configuration",
    "save_control",
    "save_cost",
    "save_meter_type",
    "save_series_check",
    "save_technique",
    "void",
]
