from parties.models.audit import AuditEntry, PersonalValue
from parties.models.base import Private, ScopedManager, Shared, Single, Tracked
from parties.models.party import Agreement, Party
from parties.models.requests import Receipt, UnsentForm

__all__ = [
    "Agreement",
    "AuditEntry",
    "Party",
    "PersonalValue",
    "Private",
    "Receipt",
    "ScopedManager",
    "Shared",
    "Single",
    "Tracked",
    "UnsentForm",
]
