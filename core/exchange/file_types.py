"""What the pages call each type of file."""

from collections.abc import Callable, Mapping
from typing import Any

from common.messages import say

TYPES: dict[str, Any] = {
    "register": say("Register"),
    "contacts": say("Contact sheet"),
    "mia/INFEED-GCV": say("Hourly infeed (Infeed-GCV)"),
    "mia/DMETERING": say("Hourly offtake (DMETERING)"),
    "table/hourly": say("Hourly table"),
    "nps/91": say("Original intervals (NPS 91)"),
    "nps/92": say("Updated intervals (NPS 92)"),
    "nps/93": say("Definitive intervals (NPS 93)"),
    "nps/94": say("Meter readings (NPS 94)"),
    "nps/95": say("Day totals (NPS 95)"),
    "nps/96": say("Month totals (NPS 96)"),
}
_OFFERED: dict[str, Callable[[], bool]] = {}


def add_types(labels: Mapping[str, Any], is_offered: Callable[[], bool]) -> None:
    """The files of an app that can be switched off."""
    TYPES.update(labels)
    _OFFERED.update(dict.fromkeys(labels, is_offered))


def withheld_types() -> list[str]:
    answers = {is_offered: is_offered() for is_offered in set(_OFFERED.values())}
    return [name for name, is_offered in _OFFERED.items() if not answers[is_offered]]
