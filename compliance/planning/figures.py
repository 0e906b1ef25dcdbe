"""The figures that this installation plans with."""

from django.conf import settings

from compliance.labels import INSTRUMENT_TEST
from compliance.planning.solver.problem import Rules


def planning_rules() -> Rules:
    return Rules(**settings.PLANNING)


def minutes_for(kind: str, rules: Rules) -> int:
    """Return how long work of this kind takes on site. A control is a swap there, and counts as a series check does."""
    return rules.test_minutes if kind == INSTRUMENT_TEST else rules.check_minutes
