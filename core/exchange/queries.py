from django.db.models import Case, F, Q, Value, When

from core.exchange.models import BUSY, InboxFile
from core.ui.rows import RowSource, same, text

FILE_ROWS = RowSource(
    InboxFile,
    same("id", "name", "type", "status", "size", "sha256", "received_at", "channel", "refused_parts", "same_as")
    | {"undone_at": "undone_at", "undone_by": text("undone_by__name")}
    | {"party": text("party__code"), "sender": text("sender__name")}
    | {"progress": Case(When(status__in=BUSY, then=F("progress")), default=Value(None))}
    | {"step": Case(When(Q(status__in=BUSY) & ~Q(step=""), then=F("step")), default=Value(None))},
    order=("-id",),
)
