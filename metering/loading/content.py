"""A metering file on its way through the inbox."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from itertools import chain

import numpy as np
from django.utils import timezone

from common.dates import today
from common.faults import Stale
from core.exchange.importers import LoadPreview
from core.exchange.models import InboxFile
from core.scope import current_viewer
from core.writing import Batch
from formats.readings import Readings
from metering import review, summaries
from metering.loading import staging
from metering.loading.naming import Names
from metering.loading.period import within_reach
from metering.loading.preview import preview_of
from metering.models import Delivery
from metering.models.points import Link
from metering.services import infeed_marks


class MeteringFile:
    """Made, and used, as the file's sender."""

    def __init__(self, readings: Readings, name: str) -> None:
        self._name, self._readings = name, within_reach(readings, name, today())
        self._names = Names(self._readings, current_viewer())
        self._ids: list[int] = []
        self._delivery = 0

    def preview(self) -> LoadPreview:
        return preview_of(self._readings, self._names, self._name, self._issued_at(timezone.now()))

    def _issued_at(self, received_at: datetime) -> datetime:
        return min(self._readings.created_at or received_at, received_at)

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:
        readings, names, sequence = self._readings, self._names, self._readings.sequence
        Batch(names.viewer).require_writer()
        self._ids = names.stage()
        self._delivery = delivery = Delivery._base_manager.create(
            file=file,
            by_tso=names.viewer.is_tso,
            issued_at=self._issued_at(timezone.now()),
            sender_gln=sequence.sender if sequence else "",
            receiver_gln=sequence.receiver if sequence else "",
            number=sequence.number if sequence else None,
        ).pk
        ids, rows = np.array(self._ids, np.int64), sum(map(len, readings.blocks)) + len(readings.totals)
        blocks = zip(readings.blocks, names.of_blocks, strict=True)
        staging.write(
            chain.from_iterable(staging.day_rows(block, ids[numbers], delivery) for block, numbers in blocks),
            staging.total_rows(readings.totals, [self._ids[number] for number in names.of_totals], delivery),
            lambda done: progress(done / rows),
        )

    def publish(self, file: InboxFile) -> None:
        links = self._names.publish(self._ids, file.name)
        if not Delivery._base_manager.filter(pk=self._delivery, file=file, published=False).update(published=True):
            raise Stale
        summaries.after_delivery(Delivery._base_manager.get(pk=self._delivery), self._ids)
        for (first, last), stations in self._stations_by_period(links).items():
            review.mark(sorted(stations), date.fromordinal(first), date.fromordinal(last))
        if self._names.viewer.is_tso:
            infeed_marks.after_delivery(self._delivery)

    def _stations_by_period(self, links: list[Link | None]) -> dict[tuple[int, int], set[int]]:
        firsts, lasts = np.full(len(links), date.max.toordinal()), np.zeros(len(links), np.int64)
        for block, numbers in zip(self._readings.blocks, self._names.of_blocks, strict=True):
            np.minimum.at(firsts, numbers, block.days)
            np.maximum.at(lasts, numbers, block.days)
        stations = defaultdict(set)
        for link, first, last in zip(links, firsts.tolist(), lasts.tolist(), strict=True):
            if link and link.station and last:
                stations[first, last].add(link.station)
        return stations
