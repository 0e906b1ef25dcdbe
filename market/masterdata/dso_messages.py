"""The base classes of a DSO's messages: they find the sender, and send the faults back to its outbox."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from django.utils import timezone

from common.faults import BadValue, Fault, Refused, has_errors
from common.messages import Translator, say
from core.parties.columns import DSO, TSO
from core.parties.models import Party
from core.scope import Viewer
from core.writing import Batch
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.messages import Header, MiaMessage, fault_message, read_message
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_csv
from market import outbox, switches
from market.models import MarketMessage
from market.processes import Process
from market.submissions import Submission, Verdict

FAULTMESSAGE, FAULT_TABLE = "FAULTMESSAGE", "FAULTS"
# Stands in for a party that has no GLN on record.
NO_GLN = "0" * 13


class DsoMessage(Submission):
    """A message from a DSO.

    A subclass's constructor reads the source and sets `rows`, `read_faults` and `unreadable`.
    """

    process = Process.ALLOCATION

    def __init__(self, source: InputFile) -> None:
        super().__init__(source)
        self.received_at = timezone.now()
        self.rows, self.unreadable = 0, False
        self.read_faults: list[Fault] = []

    @abstractmethod
    def sender(self, viewer: Viewer, faults: Faults) -> Party:
        """Return the DSO whose message it is, or raise `faults.refusal(...)`."""

    @abstractmethod
    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        """Stage the valid lines, and fill in the verdict's month, topic and summary.

        `faults.add` refuses a line or a value. `raise faults.refusal(...)` refuses the message.
        """

    def is_repeat(self) -> bool:
        """Return whether this repeats a wholly accepted message, so that it need not be validated."""
        return False

    def placed(self, fault: Fault) -> Fault:
        """Return the fault with its place as the sender's file names it."""
        return fault

    def examine(self, batch: Batch) -> Verdict:
        switches.require_on(self.process)
        faults, verdict = Faults(self.source.name), Verdict(self.rows, refused=self.unreadable)
        try:
            dso = self.sender(batch.viewer, faults)
            verdict.dso_id = dso.pk
            if self.is_repeat():
                return Verdict(self.rows, has_news=False, dso_id=dso.pk)
            if not self.unreadable:
                self.validate(batch, dso, faults, verdict)
            found = faults.listed()
        except Refused as refusal:
            found, verdict.refused, verdict.summary = [] if self.unreadable else refusal.faults, True, []
        verdict.faults = [*self.read_faults, *map(self.placed, found), *verdict.faults]
        if not verdict.has_news:
            verdict.has_news = has_errors(verdict.faults) or not self.was_accepted_before()
        return verdict


class FlatMessage(DsoMessage):
    """A file of MIA 2.1, answered with a FAULTMESSAGE. Without a `message`, it reads the source itself."""

    def __init__(self, source: InputFile, message: MiaMessage | None = None) -> None:
        super().__init__(source)
        self.message = message = message or read_message(source)
        self.type = f"mia/{message.subject or 'UNKNOWN'}"
        self.rows, self.read_faults, self.unreadable = len(message.records), list(message.faults), message.refused

    def sender(self, viewer: Viewer, faults: Faults) -> Party:
        gln = self.message.header.dso
        if viewer.dso_id:
            own = Party.objects.get(pk=viewer.dso_id)
            if own.gln and own.gln == gln:
                return own
            if own.gln:
                message = say("A DSO sends only its own messages, and {gln} is not your GLN.", gln=gln)
                raise faults.refusal(BadValue(message, Code.NOT_AUTHORIZED), None, "MS")
            message = say("Your party has no GLN on record. Ask the TSO’s admin to enter it.")
            raise faults.refusal(BadValue(message, Code.UNKNOWN_DSO), None, "MS")
        if len(found := Party.objects.filter(role=DSO, gln=gln).exclude(gln="")) != 1:
            message = say("No single DSO has GLN {gln}.", gln=gln)
            raise faults.refusal(BadValue(message, Code.DSO_NEVER_ON_GOS), None, "MS")
        return found[0]

    def is_repeat(self) -> bool:
        return self.was_accepted_before()

    def answer(self, received: MarketMessage, verdict: Verdict) -> None:
        if faults := to_answer(verdict):
            is_own = received.dso and received.dso.gln == self.message.header.dso
            to_gln = self.message.header.sender if is_own else ""
            send_fault_message(received, self.source, self.received_at, faults, to_gln)


def to_answer(verdict: Verdict) -> list[Fault]:
    return [fault for fault in verdict.faults if fault.level != "note"]


def send_fault_message(
    about: MarketMessage, source: InputFile, received_at: datetime, faults: Sequence[Fault], to_gln: str = ""
) -> None:
    """Send a FAULTMESSAGE to the sender of `about`. `to_gln` may be a metering company that sent it for the DSO."""
    tso = Party.objects.filter(role=TSO).values_list("gln", flat=True).first() or NO_GLN
    dso = (about.dso and about.dso.gln) or NO_GLN
    header = Header(timezone.now(), tso, to_gln or dso, dso)
    _send(about, FAULTMESSAGE, "txt", fault_message(header, source, received_at, faults))


def send_fault_table(about: MarketMessage, faults: Sequence[Fault]) -> None:
    """Send the faults as a plain table, because the schema of MIG 6's own answer is not available."""
    words = Translator((about.party and about.party.language) or "en")
    descriptions = {code.value: code.description for code in Code}
    header = ("message", "level", "code", "description", "refuses", "sheet", "row", "column", "details")
    rows = (
        (
            *(about.name, fault.level, fault.code, descriptions.get(fault.code, ""), getattr(fault, "refuses", "")),
            *(fault.place.sheet, fault.place.row, fault.place.column, words(fault.message)),
        )
        for fault in faults
    )
    _send(about, FAULT_TABLE, "csv", to_csv(Output("faults", header, rows)))


def _send(about: MarketMessage, type: str, suffix: str, data: bytes) -> None:
    """Queue the answer. A file from the command line whose DSO is unknown has no party to answer to."""
    if about.party:
        name = f"{type}_{PurePosixPath(about.name).stem[:100]}.{suffix}"
        details: dict[str, Any] = {"dso_id": about.dso_id, "month": about.month, "topic": about.topic}
        outbox.send(Process.ALLOCATION, type, name, data, about.party, answers=about, **details)
