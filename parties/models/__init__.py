from parties.models.audit import AuditEntry, PersonalValue
from parties.models.base import Private, ScopedManager, Shared, Single, Tracked
from parties.models.party import Agreement, Party

__all__ = [
    "Agreement",
    "AuditEntry",
    "Party",
    "PersonalValue",
    "Private",
    "ScopedManager",
    "Shared",
    "Single",
    "Tracked",
]
