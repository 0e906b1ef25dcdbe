"""Checks HMETERING and DMETERING against the switches, and has `metering` store the accepted values."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import numpy as np

from common.gas_time import month_of
from core.exchange.importers import LoadPreview
from core.exchange.models import InboxFile
from core.parties.models import Party
from core.scope import acting_as, current_viewer, unscoped
from core.writing import Batch
from formats import mia
from formats.mia.envelope import header_of
from formats.mia.faults import Faults
from formats.mia.messages import MiaMessage
from formats.mia.subjects import subject_in
from formats.tables.sources import InputFile
from market.masterdata.dso_messages import FlatMessage
from market.masterdata.services.declarations import require_lines
from market.masterdata.services.measurements import AcceptedValues, check_values
from market.models import MarketMessage
from market.submissions import Verdict
from metering.loading.content import MeteringFile
from metering.loading.staging import unstage


class _Values:
    """The accepted values of a message. They are stored as the DSO's own file, even if the TSO hands it in."""

    def __init__(self, file: "MeteringMessage", dso: Party, accepted: AcceptedValues) -> None:
        self.accepted, self._viewer, self._staged = accepted, replace(current_viewer(), dso_id=dso.pk), False
        readings = replace(file.readings, blocks=[accepted.block(file.readings.blocks[0])], faults=[])
        with acting_as(self._viewer):
            self._file = MeteringFile(readings, file.source.name)
            self.preview: LoadPreview = self._file.preview()

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:
        if self.preview.has_news:
            with acting_as(self._viewer):
                self._file.stage(file, progress)
        self._staged = True

    def publish(self, file: InboxFile) -> None:
        if not self._staged:  # the master data changed while the file was being staged
            with unscoped():
                unstage(file)
            self.stage(file, lambda share: None)
        if self.preview.has_news:
            with acting_as(self._viewer):
                self._file.publish(file)


class MeteringMessage(FlatMessage):
    def __init__(self, source: InputFile) -> None:
        self.readings = readings = mia.READER.read(source, None)
        head = MiaMessage(subject_in(source) or "", header_of(source.data), [], readings.faults, readings.refused)
        super().__init__(source, head)
        self.rows = readings.records
        self._values: _Values | None = None

    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        verdict.topic = "metering"
        require_lines(self.readings.blocks, faults)
        (block,) = self.readings.blocks
        verdict.month = month_of(date.fromordinal(block.days.min()))
        accepted = check_values(dso, block, self.received_at, self.message.subject == "HMETERING", faults)
        require_lines(np.flatnonzero(accepted.rows).tolist(), faults)
        # Reuse the preview if the same rows are accepted: comparing again would hold the lock for too long.
        if self._values is None or not self._values.accepted.is_same(accepted):
            self._values = _Values(self, dso, accepted)
        verdict.faults, verdict.summary = self._values.preview.faults, self._values.preview.summary

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:
        if not self.preview().refused and self._values:
            self._values.stage(file, progress)

    def store(self, received: MarketMessage) -> None:
        assert self._values and received.file, "Hourly values come as a file, and are checked before they are stored."
        self._values.publish(received.file)
