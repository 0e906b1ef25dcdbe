"""Checks that a line's GOS, DSO and shipper are on record, and belong together on its days."""

from collections import defaultdict
from datetime import date

from common.faults import BadValue
from common.messages import say
from core.hooks import HOOKS
from core.parties.models import Agreement, Party
from formats.mia.codes import Code
from market.masterdata.periods import Period
from market.masterdata.queries.parties import activity, validity
from market.models import MarketRole, Participant
from market.processes import Edition
from stations.models import Gos


def closed_goses(month: date) -> set[int]:
    return set(HOOKS["closed_goses"](month))


class MasterData:
    """The current master data, for checking one DSO's message. A check raises `BadValue` with a code of Bijlage II.

    `unknown` is the code for an EAN that is not on record: the contract has other ones for switches.
    """

    def __init__(self, dso: Party, edition: Edition) -> None:
        self._dso, self._per_gos = dso, edition == Edition.MIA21
        self._activity, self._validity = activity(), validity(edition)
        self._shippers = {each.gln: each for each in Participant.objects.filter(role=MarketRole.SHIPPER)}
        self._ended_on = Agreement._base_manager.filter(dso=dso).values_list("ended_on", flat=True).first()
        self._goses: defaultdict[str, list[Gos]] = defaultdict(list)
        for gos in Gos._base_manager.exclude(ean=""):
            self._goses[gos.ean].append(gos)

    def find_gos(self, ean: str) -> Gos | None:
        """Find the GOS with this EAN. If several have it, take the only one on which the DSO is active."""
        found = self._goses.get(ean, [])
        if len(found) > 1:
            found = [gos for gos in found if (gos.pk, self._dso.pk) in self._activity]
        return found[0] if len(found) == 1 else None

    def gos(self, ean: str, first: date, last: date, unknown: Code = Code.UNKNOWN_GOS) -> Gos:
        """Return the GOS, if the DSO is active on it on all these days."""
        if (gos := self.find_gos(ean)) is None:
            raise BadValue(say("No single GOS has EAN {ean}.", ean=ean), unknown)
        if self._ended_on and self._ended_on <= last:
            message = say("The DSO’s agreement does not hold on {date}.", date=max(first, self._ended_on))
            raise BadValue(message, Code.DSO_INACTIVE)
        if (own := self._activity.get((gos.pk, self._dso.pk))) is None:
            raise BadValue(say("The DSO has never been active on GOS {ean}.", ean=ean), Code.DSO_NEVER_ON_GOS)
        if gaps := Period(first, last).without(own):
            day = gaps[0].first
            anyone = (each for (at, _dso), periods in self._activity.items() if at == gos.pk for each in periods)
            if Period(day, day).without(anyone):
                raise BadValue(say("GOS {ean} is not active on {date}.", ean=ean, date=day), Code.GOS_INACTIVE)
            message = say("The DSO is not active on GOS {ean} on {date}.", ean=ean, date=day)
            raise BadValue(message, Code.DSO_NOT_ON_GOS_ON_DAY)
        return gos

    def shipper(self, gln: str, gos: Gos, first: date, last: date, unknown: Code = Code.UNKNOWN_SHIPPER) -> Participant:
        """Return the shipper, if it is valid on that GOS on all these days.

        Bijlage II retires 2.1.3.1 and its subcodes from October 2012, but 3.3.2 still refuses the line.
        """
        if (shipper := self._shippers.get(gln)) is None:
            raise BadValue(say("No shipper has GLN {gln}.", gln=gln), unknown)
        days = Period(first, last)
        keys = [key for key in ((None, shipper.pk), (gos.pk, shipper.pk)) if key in self._validity]
        if not (gaps := days.without(each for key in keys for each in self._validity[key])):
            return shipper
        active = Period.of(shipper.active_from, shipper.active_until)
        if inactive := days.without([active]) if self._per_gos else gaps:
            message = say("Shipper {gln} is not valid on {date}.", gln=gln, date=inactive[0].first)
            raise BadValue(message, Code.SHIPPER_INACTIVE)
        if not keys:
            message = say("Shipper {gln} has never had a contract on GOS {ean}.", gln=gln, ean=gos.ean)
            raise BadValue(message, Code.SHIPPER_INACTIVE)
        message = say("Shipper {gln} has no contract on GOS {ean} on {date}.", gln=gln, ean=gos.ean, date=gaps[0].first)
        raise BadValue(message, Code.SHIPPER_INACTIVE)
