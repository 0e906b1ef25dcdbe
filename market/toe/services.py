"""Makes a month's files, and withdraws volumes."""

from collections import Counter
from decimal import Decimal
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from common.dates import today
from common.faults import Forbidden, Refused, Stale
from common.gas_time import last_of_month
from common.messages import Message, say
from core.database import advisory_lock
from core.scope import current_viewer
from core.writing import Batch
from formats.toe.writing import write_files
from market import folders, outbox
from market.models import MarketMessage
from market.processes import Process
from market.services import require_tso
from market.switches import require_on
from market.toe.models import Delivery, Generation, Month, StoredSeries
from market.toe.packing import unpack
from market.toe.queries import last_generation, overlaps, own_overlaps


def obstacles(month: Month) -> list[Message]:
    """List why the month's files cannot be made. A DSO is told only what it can fix itself."""
    if not (viewer := current_viewer()).is_tso:
        return own_overlaps(month.pk, viewer.dso_id)
    if today() <= last_of_month(month.month):
        return [say("The files hold a whole month, and {month} is not over.", month=str(month))]
    return overlaps(month)


def generate(month: Month) -> Generation:
    """Make the files outside the transaction, and send them only if the volumes are still the same."""
    batch = Batch(current_viewer())
    require_tso(batch)
    require_on(Process.TOE)
    deliveries = list(Delivery.objects.filter(month=month).order_by("pk"))
    if found := obstacles(month):
        raise Refused.because(found[0])
    volumes = unpack(StoredSeries.objects.filter(delivery__month=month).iterator(100))
    # Anyone who got a file before gets one again, even if no volumes are left for them.
    earlier = MarketMessage.objects.filter(process=Process.TOE, is_outgoing=True, month=month.month)
    last, identifier, now = last_generation(month), uuid4(), timezone.now()
    served = set(earlier.values_list("type", "company"))
    files = list(write_files(list(volumes.values()), month.month, identifier, now, served))

    totals = Counter[str]()
    for file in files:
        totals[file.type] += file.total
    made = {"month": month, "transaction": str(identifier), "made_at": now, "files": len(files), "totals": totals}
    with transaction.atomic():
        advisory_lock(Process.TOE)
        held = Delivery.objects.filter(month=month).order_by("pk").values_list("pk", "version")
        if list(held) != [(each.pk, each.version) for each in deliveries] or last != last_generation(month):
            raise Stale
        generation = batch.save(Generation, None, made)
        for each in deliveries:
            batch.save(Delivery, each, {"sent_revision": each.revision})
        batch.commit()
        for file in files:
            message = file.type, file.name, b"".join(file.parts), file.receiver
            outbox.send(Process.TOE, *message, dso_id=None, month=month.month, topic=generation.topic)
        transaction.on_commit(folders.write_waiting, robust=True)
    return generation


def withdraw(batch: Batch, delivery: Delivery) -> None:
    """Delete a party's volumes. The delivery's row stays, empty, so that the month shows as changed."""
    batch.require_writer()
    require_on(Process.TOE)
    if not batch.viewer.acts_for(delivery.dso_id):
        raise Forbidden.because(say("This would change another party’s data."))
    if delivery.quarters:
        emptied = {"access_points": 0, "quarters": 0, "energy": Decimal("0.000")}
        batch.save(Delivery, delivery, emptied | {"changed_at": timezone.now(), "revision": delivery.revision + 1})
        batch.after_write(lambda: StoredSeries.objects.filter(delivery=delivery).delete())
