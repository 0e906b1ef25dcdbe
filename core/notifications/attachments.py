"""Makes an e-mail's PDF attachment when the e-mail leaves, with the rights of the recipient's party."""

from django.http import Http404
from django.utils import translation

from core.hooks import HOOKS
from core.notifications.models import Outgoing
from core.parties.columns import TSO
from core.scope import Role, Viewer, acting_as
from formats.pdf import to_pdf


def attachment_of(message: Outgoing) -> tuple[str, bytes] | None:
    """Return the file name and content, or None if there is no attachment or the party may no longer see it."""
    if not message.enclosure:
        return None
    kind, _colon, key = message.enclosure.partition(":")
    reader = Viewer(None, message.party_id, None if message.party.role == TSO else message.party_id, Role.READER)
    with acting_as(reader), translation.override(message.language):
        try:
            name, document = HOOKS[f"attachment:{kind}"](key)
        except Http404:
            return None
    return f"{name}.pdf", to_pdf(document)
