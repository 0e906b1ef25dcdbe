from incidents.models.alerts import Alert, Link
from incidents.models.incident import Affected, Incident, Part, Status, Via
from incidents.models.timeline import Attachment, Entry, EntryKind

__all__ = ["Affected", "Alert", "Attachment", "Entry", "EntryKind", "Incident", "Link", "Part", "Status", "Via"]
