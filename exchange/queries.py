from exchange.models import InboxFile
from ui.rows import Source, same, text

FILE_ROWS = Source(
    InboxFile,
    same("id", "name", "type", "status", "size", "sha256", "received_at")
    | {"party": text("party__code"), "sender": text("sender__name")},
    order=("-id",),
)
