from core.ui.rows import RowSource, same
from stations.models import StationFile

FILE_ROWS = RowSource(
    StationFile,
    same("id", "kind", "title", "revision", "name", "content_type", "size", "sha256", "added_at", "author")
    | {"station": "station__code"},
    order=("station__code", "kind", "title", "-id"),
)
