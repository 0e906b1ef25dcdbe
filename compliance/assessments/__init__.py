"""Runs the rules on the database. Today's result is stored, and kept in step with the facts and the calendar."""

from compliance.assessments.other_days import obligations_on, statuses_on
from compliance.assessments.refresh import after_change, after_new_years, differences, renew_lapsed

__all__ = ["after_change", "after_new_years", "differences", "obligations_on", "renew_lapsed", "statuses_on"]
