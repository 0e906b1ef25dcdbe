"""The label of each value of `InboxFile.type`."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.hooks import HOOKS

_GENERAL: dict[str, Any] = {
    "register": say("Register"),
    "contacts": say("Contact sheet"),
    "mia/INFEED-GCV": say("Hourly infeed (Infeed-GCV)"),
    "mia/DMETERING": say("Hourly offtake (DMETERING)"),
    "crew": say("Technicians"),
    "plans": say("Planned work"),
    "table/hourly": say("Hourly table"),
    "nps/91": say("Original intervals (NPS 91)"),
    "nps/92": say("Updated intervals (NPS 92)"),
    "nps/93": say("Definitive intervals (NPS 93)"),
    "nps/94": say("Meter readings (NPS 94)"),
    "nps/95": say("Day totals (NPS 95)"),
    "nps/96": say("Month totals (NPS 96)"),
}
_BY_PROCESS: dict[str, dict[str, Any]] = {
    "allocation": {
        "mia/PORTFOLIO": "PORTFOLIO (MIA)",
        "mia/CLIENTSWITCH": "CLIENTSWITCH (MIA)",
        "mia/PRODUCTIONSWITCH": "PRODUCTIONSWITCH (MIA)",
        "mia/HMETERING": "HMETERING (MIA)",
        "mig6/PORTFOLIOS": _("Portfolios"),
        "mig6/SWITCHES": _("Switches"),
        "shippers": _("Shippers"),
        "mia/ALLOCATION": "ALLOCATION (MIA)",
        "mia/FEEDBACK": "FEEDBACK (MIA)",
        "mig6/ALLOCATION": _("Allocation"),
        "mig6/NOTIFICATION": _("Notification"),
        "profiles": _("Load profiles"),
    },
    "toe": {"table/toe": _("Flexibility volumes")},
    "reconciliation": {
        "reconciliation/RNINFO": "RNINFO",
        "reconciliation/RSCONF": "RSCONF",
        "reconciliation/tables": _("Reconciliation"),
    },
}
TYPES = _GENERAL | {name: label for labels in _BY_PROCESS.values() for name, label in labels.items()}


def switched_off_types() -> list[str]:
    on = HOOKS["processes_on"]()
    return [name for process, labels in _BY_PROCESS.items() if process not in on for name in labels]
