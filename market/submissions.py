"""A message on its way in: judged under its process's lock, stored, logged and answered in one transaction."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from common.faults import Fault, has_errors
from common.messages import Message
from core.database import advisory_lock
from core.exchange import originals
from core.exchange.importers import LoadPreview
from core.exchange.models import InboxFile
from core.exchange.reports import bulk_report
from core.scope import current_viewer, unscoped
from core.writing import Batch
from formats.tables.sources import InputFile
from market import folders
from market.models import MarketMessage, Outcome
from market.processes import Process


@dataclass(slots=True)
class Verdict:
    """Unless it is `refused`, an error refuses only its part. Without news, it is neither logged nor answered.

    A DSO's message is always logged as its own. For one that the TSO hands in, `dso_id` is the DSO that may read all of
    it, and `company` is its sender if that is no party.
    """

    rows: int = 0
    faults: list[Fault] = field(default_factory=list)
    refused: bool = False
    has_news: bool = True
    dso_id: int | None = None
    company: str = ""
    month: date | None = None
    topic: str = ""
    summary: list[tuple[Message, Message]] = field(default_factory=list)


class Submission(ABC):
    """Made and used as its sender. Read the source in the constructor: the rest may hold the database.

    `type` is the inbox's, such as `mia/PORTFOLIO`.
    """

    process: Process
    type: str

    def __init__(self, source: InputFile) -> None:
        self.source = source

    @abstractmethod
    def examine(self, batch: Batch) -> Verdict:
        """Stages the changes and writes nothing. It is also the preview, and may be called again."""

    def store(self, received: MarketMessage) -> None:  # noqa: B027
        """What follows from an accepted message, once its batch is committed."""

    def answer(self, received: MarketMessage, verdict: Verdict) -> None:  # noqa: B027
        """Unscoped, whatever the verdict."""

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:  # noqa: B027
        """For values that are too many for one transaction."""

    def was_accepted_before(self) -> bool:
        same = MarketMessage.objects.filter(sha256=hashlib.sha256(self.source.data).hexdigest(), is_outgoing=False)
        return same.filter(outcome=Outcome.ACCEPTED).exists()

    def preview(self) -> LoadPreview:
        return self._preview(self.examine(self._batch()))

    def store_and_answer(self, file: InboxFile) -> LoadPreview:
        return self._preview(self.submit(file)[0])

    def answer_refusal(self, file: InboxFile) -> LoadPreview:
        advisory_lock(self.process)
        verdict = self.examine(self._batch())
        # Checked again and refused for the same reasons, it has had its answer.
        logged = MarketMessage._base_manager.filter(file=file).order_by("pk").values_list("faults", flat=True)
        if verdict.refused and logged.last() != bulk_report(self._preview(verdict))["faults"]:
            self._answer(self._log(verdict, file.sha256, file), verdict)
        return self._preview(verdict)

    def submit(
        self, file: InboxFile | None = None, check: Callable[[], object] | None = None
    ) -> tuple[Verdict, MarketMessage | None]:
        """Without a file, for a message that came as a payload or a form: the source is then its JSON.

        `check` runs first under the lock. If it raises, nothing is logged.
        """
        batch = self._batch()
        sha256 = file.sha256 if file else originals.store(self.source.data)
        with transaction.atomic():
            advisory_lock(self.process)
            if check:
                check()
            verdict = self.examine(batch)
            if not verdict.refused and not verdict.has_news:
                return verdict, None
            received = self._log(verdict, sha256, file)
            if not verdict.refused:
                batch.commit()
                self.store(received)
            self._answer(received, verdict)
        return verdict, received

    def _answer(self, received: MarketMessage, verdict: Verdict) -> None:
        with unscoped():
            self.answer(received, verdict)
        transaction.on_commit(folders.write_waiting, robust=True)

    def _batch(self) -> Batch:
        batch = Batch(current_viewer(), self.source.name)
        batch.require_writer()
        return batch

    def _preview(self, verdict: Verdict) -> LoadPreview:
        return LoadPreview(
            self.type, verdict.rows, verdict.faults, verdict.refused, verdict.has_news, verdict.summary, {}
        )

    def _log(self, verdict: Verdict, sha256: str, file: InboxFile | None) -> MarketMessage:
        viewer = current_viewer()
        dso_id = viewer.dso_id or verdict.dso_id
        accepted = Outcome.IN_PART if has_errors(verdict.faults) else Outcome.ACCEPTED
        return MarketMessage._base_manager.create(
            process=self.process,
            is_outgoing=False,
            type=self.type.rpartition("/")[2],
            name=self.source.name,
            sha256=sha256,
            size=len(self.source.data),
            month=verdict.month,
            topic=verdict.topic,
            dso_id=dso_id,
            party_id=None if verdict.company else dso_id or viewer.party_id,
            company=verdict.company,
            outcome=Outcome.REFUSED if verdict.refused else accepted,
            faults=bulk_report(self._preview(verdict))["faults"],
            file=file,
        )
