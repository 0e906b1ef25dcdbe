from collections.abc import Iterator

from django.db.models import Q

from compliance.models import SavedMapping
from compliance.register.mapping.document import Mapping
from core.scope import current_viewer
from core.ui.rows import RowSource, same

# Each upload is compared with this many, the latest first.
OFFERED = 20


def _own() -> Q:
    """Match the viewer's own party's mappings. The TSO could see a DSO's, but has no use for them."""
    return Q(party=current_viewer().party_id or 0)


MAPPING_ROWS = RowSource(
    SavedMapping, same("id", "name", "saved_at") | {"mapping": "document"}, order=("-saved_at", "-id"), where=_own
)


def saved_mappings() -> Iterator[Mapping]:
    documents = SavedMapping.objects.filter(_own()).order_by("-saved_at", "-id").values_list("document", flat=True)
    return map(Mapping.from_json, documents[:OFFERED])
