"""Makes the headers of outgoing MIA messages."""

from collections.abc import Iterable

from django.utils import timezone

from common.faults import Refused
from common.messages import say
from core.parties.columns import TSO
from core.parties.models import Party
from formats.mia.header import Header
from market.masterdata.dso_messages import NO_GLN


def require_glns(dsos: Iterable[Party]) -> None:
    """Refuse if the TSO or one of these DSOs has no GLN.

    Use it only for what the TSO sends itself. A DSO's message must not fail because of another party's details.
    """
    for party in (Party.objects.get(role=TSO), *dsos):
        if not party.gln:
            raise Refused.because(say("{party} has no GLN on record. Ask the admin to enter it.", party=party.name))


def header_to(dso: Party) -> Header:
    gln = dso.gln or NO_GLN
    return Header(timezone.now(), Party.objects.get(role=TSO).gln or NO_GLN, gln, gln)
