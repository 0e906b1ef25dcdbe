"""Finds what depends on a market party. Messages name it by its number, so foreign keys do not show all of that."""

from datetime import date
from functools import partial

from django.db.models import TextField
from django.db.models.functions import Cast

from common.faults import Refused
from common.gas_time import month_of
from common.messages import say
from core.removal import Policy, Removal, stage_removal
from core.writing import Batch
from market.allocation.models import Allocation
from market.masterdata.models import Publication, Validity
from market.models import MarketMessage, Participant
from market.processes import Process
from market.reconciliation import packing
from market.reconciliation.models import AcceptedRnInfo
from market.services import require_tso

POLICY = Policy(goes_along=(Validity,))


def remove_participant(batch: Batch, participant: Participant, reason: str) -> Removal:
    require_tso(batch)
    if not reason:
        raise Refused.because(say("A value is required here."), "reason")
    return stage_removal(batch, partial(removal_of, participant), Process.values, reason=reason)


def removal_of(participant: Participant) -> Removal:
    removal, gln = Removal(POLICY), participant.gln
    removal.take(participant)
    for validity in Validity.objects.filter(shipper=participant):
        months = month_of(validity.first_day), validity.last_day or date.max
        removal.block_by(Publication.objects.filter(month__range=months))
        allocations = Allocation.objects.filter(month__month__range=months).iterator()
        naming = [each.pk for each in allocations if any(key.shipper == gln for key in each.series)]
        removal.block_by(Allocation.objects.filter(pk__in=naming))

    mentions = AcceptedRnInfo.objects.annotate(text=Cast("content", TextField())).filter(text__contains=gln)
    for pk in mentions.order_by("-month", "pk").values_list("pk", flat=True):
        if any(getattr(each, participant.role, None) == gln for info in packing.stored(pk=pk) for each in info.series):
            removal.block_by(AcceptedRnInfo.objects.filter(pk=pk))
            break  # there can be thousands, each to be unpacked

    if not Participant.objects.filter(gln=gln).exclude(pk=participant.pk).exists():
        removal.block_by(MarketMessage.objects.filter(company__in={gln, participant.enterprise_number} - {""}))
    return removal
