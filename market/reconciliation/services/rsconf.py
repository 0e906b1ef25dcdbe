"""Works out the RSCONF that a shipper should give, and records the one that it gave."""

from collections.abc import Iterator
from typing import Any

from common.faults import Fault, Refused
from common.messages import say
from core.exchange import originals
from core.scope import current_viewer
from core.writing import Batch
from formats.tables.sources import InputFile
from market.models import MarketMessage, MarketRole, Participant
from market.processes import Process
from market.reconciliation import queries
from market.reconciliation.files.documents import as_file
from market.reconciliation.files.reading import rninfo_in, rsconf_in, rsinfo_in
from market.reconciliation.models import IssuedRsInfo, topic_of
from market.reconciliation.rules.codes import ONLY_IN_RNCONF, Code
from market.reconciliation.rules.messages import Confirmation, Header, RsInfo
from market.reconciliation.rules.rsinfo import check_rsinfo, message_id
from market.reconciliation.services.rninfo import view_ending
from market.services import require_tso
from market.submissions import Submission, Verdict


def check_file(source: InputFile) -> list[Confirmation]:
    """Check any RSINFO, such as the official one, as its shipper would. Nothing is stored."""
    require_tso(Batch(current_viewer()), Process.RECONCILIATION)
    contents = rsinfo_in(source, tso := queries.tso_address())
    unreadable = [Confirmation.of(Header("", tso, its_id), faults) for its_id, faults in contents.unreadable]
    return [*(_check(each, tso) for each in contents.messages), *unreadable]


def check_issued(issued: IssuedRsInfo) -> Confirmation:
    return _check(_sent(issued), issued.sender)


def _check(message: RsInfo, tso: str) -> Confirmation:
    """Check an RSINFO against the files that went to the shipper's outbox."""
    gln, month = message.header.receiver, message.month
    header = Header(gln, tso, message.header.message_id)
    known = Participant.objects.filter(gln=gln)
    if not known:
        text = say("{party} is not a known market party.", party=gln)
        return Confirmation.of(header, [Code.UNKNOWN_PARTY.because(text, message.place)])
    if not any(each.role == MarketRole.SHIPPER for each in known):
        text = say("{party} is not registered as a shipper.", party=gln)
        return Confirmation.of(header, [Code.UNREGISTERED_PARTY.because(text, message.place)])
    files = MarketMessage.objects.filter(
        topic=topic_of(month), is_outgoing=True, type="RNINFO", company=gln, name__endswith=view_ending("shipper")
    )
    received = (each for file in files for each in rninfo_in(_source(file)).messages)
    own = IssuedRsInfo.objects.filter(shipper__gln=gln).order_by("month")
    previous = own.filter(month__lt=month).last()
    if header.message_id not in ("", message_id(month, gln)):
        previous = own.filter(month=month, return_code=Code.CORRECT).first() or previous
    return check_rsinfo(message, gln, tso, received, _sent(previous) if previous else None)


def _sent(issued: IssuedRsInfo) -> RsInfo:
    return rsinfo_in(_source(issued.message), issued.sender).messages[0]


def _source(message: MarketMessage) -> InputFile:
    return InputFile(message.name, originals.read(message.sha256))


class RsConfSubmission(Submission):
    """A shipper's RSCONF, handed in by the TSO. A shipper may answer again, and its latest code counts."""

    process, type = Process.RECONCILIATION, "reconciliation/RSCONF"

    def __init__(self, source: InputFile) -> None:
        super().__init__(source)
        self.contents = rsconf_in(source)

    def examine(self, batch: Batch) -> Verdict:
        require_tso(batch, Process.RECONCILIATION)
        answers = self.contents.messages
        everything = IssuedRsInfo.objects.select_related("shipper")
        issued = {message_id(each.month, each.shipper.gln): each for each in everything}
        faults = [fault for _, own in self.contents.unreadable for fault in own]
        faults += [fault for each in answers for fault in _faults(each, issued.get(each.header.message_id))]
        if faults:
            return Verdict(len(answers), [*faults, *self.contents.warnings], refused=True)
        rows = [
            batch.save(IssuedRsInfo, issued[each.header.message_id], {"return_code": each.code.value})
            for each in answers
        ]
        month, *other_months = {row.month for row in rows}
        company, *other_companies = {row.shipper.gln for row in rows}
        return Verdict(
            len(answers),
            self.contents.warnings,
            has_news=bool(batch.edits),
            company="" if other_companies else company,
            month=None if other_months else month,
            topic="" if other_months else topic_of(month),
        )


def _faults(answer: Confirmation, issued: IssuedRsInfo | None) -> Iterator[Fault]:
    if issued is None:
        text = say("No RSINFO has the id “{value}”.", value=answer.header.message_id)
        yield Code.SEMANTICS.because(text, answer.place)
        return
    yield from answer.header.check(issued.shipper.gln, issued.sender, answer.place)
    if answer.code in ONLY_IN_RNCONF:
        yield Code.SEMANTICS.because(say("{code} is a code of RNCONF only.", code=answer.code.value), answer.place)


def record(payload: Any) -> None:
    """Record an RSCONF from a form or the API. One that is refused is not logged."""
    submission = RsConfSubmission(InputFile("RSCONF.json", as_file("rsconf", [payload])))
    if (preview := submission.preview()).refused:
        raise Refused(Fault(fault.message) for fault in preview.faults)
    submission.submit()
