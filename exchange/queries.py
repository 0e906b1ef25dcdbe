from exchange.models import InboxFile
from ui.rows import Source, text

FILE_ROWS = Source(
    InboxFile,
    {name: name for name in ("id", "name", "type", "status", "size", "sha256", "received_at")}
    | {"party": text("party__code"), "sender": text("sender__name")},
    order=("-id",),
)
