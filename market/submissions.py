"""Checks, stores, logs and answers an incoming message, in one transaction under its process's lock."""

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
    """The result of checking a message.

    Unless it is `refused`, an error refuses only its part. A message without news is neither logged nor answered.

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
    """The base class of incoming messages. It is created and used with the sender's rights.

    Parse the source in the constructor, because the other methods may run under the lock. `type` is the inbox's file
    type, such as `mia/PORTFOLIO`.
    """

    process: Process
    type: str

    def __init__(self, source: InputFile) -> None:
        self.source = source

    @abstractmethod
    def examine(self, batch: Batch) -> Verdict:
        """Check the message and stage its changes without writing. It also makes the preview, so it may run again."""

    def store(self, received: MarketMessage) -> None:  # noqa: B027
        """Write what else follows from an accepted message, after its batch is committed."""

    def answer(self, received: MarketMessage, verdict: Verdict) -> None:  # noqa: B027
        """Send the answer, whatever the verdict. It runs unscoped."""

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:  # noqa: B027
        """Write values that are too many for one transaction, before the message is stored."""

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
        # Do not answer again if it was refused before for the same reasons.
        logged = MarketMessage._base_manager.filter(file=file).order_by("pk").values_list("faults", flat=True)
        if verdict.refused and logged.last() != bulk_report(self._preview(verdict))["faults"]:
            self._answer(self._log(verdict, file.sha256, file), verdict)
        return self._preview(verdict)

    def submit(
        self, file: InboxFile | None = None, check: Callable[[], object] | None = None
    ) -> tuple[Verdict, MarketMessage | None]:
        """Check, store, log and answer the message. For a payload or a form there is no `file`.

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
