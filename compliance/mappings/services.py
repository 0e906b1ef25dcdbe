import hashlib

from django.utils import timezone

from common.faults import Forbidden, Refused
from common.messages import say
from common.text import canonical
from common.types import Values
from compliance.models import SavedMapping
from compliance.register.mapping.checks import faults_in
from compliance.register.mapping.document import Mapping
from compliance.register.mapping.questions import without_guesses
from core.parties.models import Party
from core.writing import Batch


def save_mapping(batch: Batch, _parent: None, values: Values) -> SavedMapping:
    """Save a mapping for the viewer's party, in place of any that it has for the same headers."""
    batch.require_writer()
    mapping = without_guesses(Mapping.from_json(values["mapping"]))
    if faults := faults_in(mapping):
        raise Refused(faults)
    headers = sorted(
        sorted(each.header.casefold() for each in sheet.columns) for sheet in mapping.sheets if sheet.table
    )
    key = {
        "party": Party.objects.get(pk=batch.viewer.party_id or 0),
        "headers_digest": hashlib.sha256(canonical(headers).encode()).hexdigest(),
    }
    fields = {"name": values["name"], "saved_at": timezone.now(), "document": mapping.to_json()}
    return batch.save(SavedMapping, SavedMapping.objects.filter(**key).first(), key | fields)


def delete_mapping(batch: Batch, mapping: SavedMapping) -> None:
    batch.require_writer()
    if mapping.party_id != batch.viewer.party_id:
        raise Forbidden.because(say("This would change another party’s data."))
    batch.delete(mapping)
