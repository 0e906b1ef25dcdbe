from compliance.planning.models.costs import UnitCosts
from compliance.planning.models.crew import Absence, Technician
from compliance.planning.models.feed import CalendarLink
from compliance.planning.models.plans import Join, Plan, subject_field

__all__ = ["Absence", "CalendarLink", "Join", "Plan", "Technician", "UnitCosts", "subject_field"]
