from compliance.planning.models.costs import UnitCosts
from compliance.planning.models.crew import Absence, Technician
from compliance.planning.models.feed import CalendarLink
from compliance.planning.models.invitations import Invitation
from compliance.planning.models.plans import Join, Plan, Progress, subject_field
from compliance.planning.models.runs import Run, RunStatus

__all__ = [
    "Absence",
    "CalendarLink",
    "Invitation",
    "Join",
    "Plan",
    "Progress",
    "Run",
    "RunStatus",
    "Technician",
    "UnitCosts",
    "subject_field",
]
