"""The check of incident attachments for `citygate verify`."""

from collections.abc import Iterator

from core.exchange.originals import is_whole
from core.scope import unscoped
from incidents.models import Attachment


def damaged_attachments() -> Iterator[str]:
    with unscoped():
        files = sorted(set(Attachment.objects.values_list("incident", "name", "sha256")))
    for number, name, sha256 in files:
        if not is_whole(sha256):
            yield f"The attachment {name} of incident {number} is missing or altered."
