"""Makes a month's RSINFO from the accepted RNINFO and the prices, and verifies it later."""

import hashlib
from datetime import date

from django.db import transaction

from common.faults import Refused
from common.messages import say
from core.database import advisory_lock, snapshot
from core.scope import current_viewer, unscoped
from core.writing import Batch
from formats.tables.months import iso_month
from market import folders, outbox
from market.models import MarketRole, Participant
from market.processes import Process
from market.reconciliation import packing, queries
from market.reconciliation.files.documents import as_file, rsinfo_document
from market.reconciliation.models import IssuedRsInfo, topic_of
from market.reconciliation.progress import MonthProgress
from market.reconciliation.rules.messages import RsInfo
from market.reconciliation.rules.rsinfo import make_rsinfo
from market.services import require_tso


def settle(month: date, without_missing: bool = False) -> None:
    """Make and send the month's RSINFO. The month then takes no more RNINFO, and its prices are fixed."""
    require_tso(batch := Batch(current_viewer()), Process.RECONCILIATION)
    with transaction.atomic():
        advisory_lock(Process.RECONCILIATION)
        if obstacle := MonthProgress(month).obstacle(without_missing):
            raise Refused([obstacle])
        if not (made := _made(month, sender := queries.tso_address())):
            raise Refused.because(say("The messages of this month name no shipper."), "month")
        shippers = {each.gln: each for each in Participant.objects.filter(role=MarketRole.SHIPPER)}
        for each in made:
            gln, name, data = each.header.receiver, f"{each.header.message_id}.json", _file(each)
            sent = outbox.send(
                Process.RECONCILIATION, "RSINFO", name, data, gln, dso_id=None, month=month, topic=topic_of(month)
            )
            fields = {"shipper": shippers[gln], "month": month, "sender": sender, "message": sent}
            batch.save(IssuedRsInfo, None, fields)
        batch.commit()
        transaction.on_commit(folders.write_waiting, robust=True)


def differing_rsinfo() -> list[str]:
    """Describe each RSINFO that differs when it is made again, for `citygate verify`."""
    with snapshot(), unscoped():
        issued = IssuedRsInfo.objects.order_by("month")
        problems = []
        for month, sender in issued.values_list("month", "sender").distinct():
            sent = set(issued.filter(month=month).values_list("message__sha256", flat=True))
            try:
                is_same = sent == {hashlib.sha256(_file(each)).hexdigest() for each in _made(month, sender)}
            except (Refused, LookupError, TypeError, ValueError):  # a price is gone, or a row was damaged
                is_same = False
            if not is_same:
                problems.append(f"The RSINFO for {iso_month(month)} differs from the stored RNINFO and prices.")
    return problems


def _made(month: date, sender: str) -> list[RsInfo]:
    return make_rsinfo(packing.stored(month=month), month, queries.prices(month), sender)


def _file(message: RsInfo) -> bytes:
    return as_file("rsinfo", [rsinfo_document(message)])
