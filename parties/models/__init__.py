from parties.models.audit import AuditEntry, PersonalValue
from parties.models.base import Private, ScopedManager, Tracked
from parties.models.party import Agreement, Party

__all__ = ["Agreement", "AuditEntry", "Party", "PersonalValue", "Private", "ScopedManager", "Tracked"]
