"""Loads a month's flexibility volumes, from the inbox or the API."""

from collections import defaultdict
from decimal import Decimal

from django.utils import timezone

from common.dates import today
from common.faults import Fault, Place, Refused
from common.messages import Message, say, verbatim
from core.database import chunks
from core.exchange.importers import BulkImporter
from core.exchange.models import InboxFile
from core.ui.cells import url
from core.writing import Batch
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from formats.toe.months import kept_until
from formats.toe.table import Volumes, holds_volumes, read_volumes
from formats.toe.volumes import energy
from market.models import MarketMessage
from market.processes import Process
from market.submissions import Submission, Verdict
from market.switches import is_on, require_on
from market.toe.merging import Merge, merge
from market.toe.models import Delivery, Month, StoredSeries
from market.toe.packing import pack, unpack
from market.toe.queries import own_overlaps

TYPE = "table/toe"


class VolumesSubmission(Submission):
    process = Process.TOE
    type = TYPE

    def __init__(self, source: InputFile, decimal: str | None = None) -> None:
        super().__init__(source)
        self._volumes: Volumes | None = None
        try:
            self._volumes = read_volumes(source, decimal=decimal)
            self._faults = self._volumes.warnings
        except Refused as refusal:
            self._faults = refusal.faults

    def examine(self, batch: Batch) -> Verdict:
        require_on(Process.TOE)
        if (volumes := self._volumes) is None:
            return Verdict(faults=self._faults, refused=True)
        if obstacle := _obstacle(volumes):
            return Verdict(volumes.rows, [Fault(obstacle, Place(self.source.name))], refused=True)

        # Read past the scope: a DSO does not see a month that another party opened until it has volumes in it.
        month = Month._base_manager.filter(month=volumes.month).first()
        month = month or batch.save(Month, None, {"month": volumes.month})
        found = Delivery.objects.filter(month=month.pk or 0, dso=batch.viewer.dso_id).first()
        stored = unpack(StoredSeries.objects.filter(delivery=found.pk if found else 0).iterator(100))
        merged = merge(stored.values(), volumes.series, volumes.month)
        verdict = Verdict(volumes.rows, list(self._faults), month=volumes.month, topic=month.audit_topic)
        verdict.summary, verdict.has_news = _summary(volumes, merged), bool(merged.changed) or not found
        if merged.removed:
            message = say(
                "This file replaces whole days of its access points. Earlier values that it removes: {count}.",
                count=Decimal(merged.removed),
            )
            verdict.faults.append(Fault(message, Place(self.source.name), "warning"))
        if not verdict.has_news:
            return verdict

        now = [each for each in ({each.key: each for each in stored.values()} | merged.changed).values() if each.total]
        figures = {
            "access_points": len({each.key.access_point for each in now}),
            "quarters": sum(len(each.positions) for each in now),
            "energy": energy(sum(each.total for each in now)),
            "changed_at": timezone.now(),
            "revision": found.revision + 1 if found else 1,
        }
        whose = {} if found else {"month": month, "dso_id": batch.viewer.dso_id}
        self._delivery = batch.save(Delivery, found, whose | figures)
        self._outdated = [pk for pk, each in stored.items() if each.key in merged.changed]
        self._new = [pack(each, self._delivery, volumes.month) for each in merged.changed.values() if each.total]
        days = defaultdict[str, int](int)
        for row in self._new:
            days[row.access_point] |= row.days
        overlaps = own_overlaps(month.pk or 0, batch.viewer.dso_id, days)
        verdict.faults += [Fault(each, Place(self.source.name), "warning") for each in overlaps]
        return verdict

    def store(self, received: MarketMessage) -> None:
        for ids in chunks(self._outdated):
            StoredSeries.objects.filter(pk__in=ids).delete()
        StoredSeries.objects.bulk_create(self._new, batch_size=50)


def _obstacle(volumes: Volumes) -> Message | None:
    if volumes.month > today():
        return say("{month} has not begun.", month=iso_month(volumes.month))
    if (last := kept_until(volumes.month)) < today():
        return say("The volumes of {month} were kept until {date}.", month=iso_month(volumes.month), date=last)
    return None


def _summary(volumes: Volumes, merged: Merge) -> list[tuple[Message, Message]]:
    figures: dict[Message, int | Decimal] = {
        say("Access points"): len({each.key.access_point for each in volumes.series}),
        say("Energy (kWh)"): energy(sum(each.total for each in volumes.series)),
        say("New values"): merged.added,
        say("Corrected values"): merged.corrected,
        say("Removed values"): merged.removed,
    }
    worded = [(label, Message("{text}", (("text", Decimal(value)),))) for label, value in figures.items()]
    return [(say("Month"), verbatim(iso_month(volumes.month))), *worded]


def _links(file: InboxFile) -> list[tuple[Message, str]]:
    taken = MarketMessage.objects.filter(file=file, process=Process.TOE).values("month")
    months = Month.objects.filter(month__in=taken) if is_on(Process.TOE) else ()
    return [(say("Transfer of energy of {month}", month=str(each)), url("toe-month", each.pk)) for each in months]


VOLUMES_IMPORTER = BulkImporter(
    process=Process.TOE,
    recognises=holds_volumes,
    read=lambda source, options: VolumesSubmission(source, options.decimal),
    links=_links,
    reads_repeats=True,
)
