from django.utils import timezone

from common.faults import Refused
from common.messages import say
from formats.mia.header import Header
from parties.columns import TSO
from parties.models import Party


def header_to(dso: Party) -> Header:
    tso = Party.objects.get(role=TSO)
    for party in (tso, dso):
        if not party.gln:
            raise Refused.because(
                say("{party} has no GLN on record. Ask the TSO’s admin to enter it.", party=party.name)
            )
    return Header(timezone.now(), tso.gln, dso.gln, dso.gln)
