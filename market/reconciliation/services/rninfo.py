"""Checks a DSO's RNINFO and answers it with an RNCONF. An accepted one is stored and passed on."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from common.dates import today
from common.faults import Place
from common.memory import without_cycle_collection
from common.messages import Message, say, verbatim
from core.database import chunks
from core.parties.models import Party
from core.writing import Batch
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from market import outbox
from market.models import MarketMessage, Participant
from market.processes import Process
from market.reconciliation import packing, queries
from market.reconciliation.files.documents import as_file, confirmation_document, rninfo_document
from market.reconciliation.files.reading import rninfo_in
from market.reconciliation.models import AcceptedRnInfo, LateAdmission, MeasurementCorrection, NetworkPoint, topic_of
from market.reconciliation.rules.calendar import Period
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Confirmation, RnInfo
from market.reconciliation.rules.rnconf import HELD_UP, TsoRecords, check_rninfo
from market.reconciliation.rules.rninfo import ALWAYS, ROLES, Role, build, views
from market.submissions import Submission, Verdict
from market.switches import require_on

_LISTED_SHIPPERS = 50


def view_ending(role: Role) -> str:
    """Return the end of the file name for a role, which keeps the files of a company with both roles apart."""
    return f"-{role}.json"


class RnInfoSubmission(Submission):
    """A file of RNINFO messages, from a DSO or from the TSO for the one DSO whose network points it names."""

    process, type = Process.RECONCILIATION, "reconciliation/RNINFO"

    def __init__(self, source: InputFile, decimal: str | None = None) -> None:
        require_on(self.process)
        super().__init__(source)
        self.contents = rninfo_in(source, decimal)
        self.confirmations: list[Confirmation] = []
        self._accepted: list[RnInfo] = []

    @without_cycle_collection()
    def examine(self, batch: Batch) -> Verdict:
        messages, named = self.contents.messages, {each.network_point for each in self.contents.messages}
        points = {each.ean: each for each in NetworkPoint.objects.all() if each.ean in named}
        owners = {batch.viewer.dso_id} if batch.viewer.dso_id else {each.dso_id for each in points.values()}
        if len(owners) != 1 or (batch.viewer.is_tso and self.contents.unreadable):
            text = say("A file that the TSO hands in must name the network points of one DSO.")
            faults = [fault for _, own in self.contents.unreadable for fault in own]
            faults = faults or [Code.UNKNOWN_LOCATION.because(text, Place(self.source.name))]
            self.confirmations = []
            return Verdict(faults=faults, refused=True)

        self._dso = Party.objects.get(pk=owners.pop())
        records = _tso_records(self._dso, points, messages)
        if self.contents.is_table:
            messages = [_completed(each, records) for each in messages]
        self.confirmations = check_rninfo(messages, records, self.contents.unreadable)
        answered = zip(messages, self.confirmations, strict=False)
        self._accepted = [message for message, answer in answered if answer.code == Code.CORRECT]
        for message in self._accepted:
            batch.save(AcceptedRnInfo, None, {"point": points[message.network_point], **packing.packed(message)})

        month = messages[0].month if messages else None
        faults = [fault for each in self.confirmations for fault in each.faults if fault is not HELD_UP]
        summary = [(say("Reconciliation month"), verbatim(iso_month(month)))] if month else []
        return Verdict(
            rows=sum(len(series) for each in self.contents.messages for series in each.series.values()),
            faults=[*faults, *self.contents.warnings],
            refused=not self._accepted,
            dso_id=self._dso.pk,
            month=month,
            topic=topic_of(month) if month else "",
            summary=[*summary, (say("Network points"), verbatim(str(len(messages)))), *_totals(messages)],
        )

    @without_cycle_collection()
    def answer(self, received: MarketMessage, verdict: Verdict) -> None:
        def send(kind: str, ending: str, documents: list[object], to: Party | str) -> None:
            name = f"{kind}{f'-{verdict.month:%Y%m}' if verdict.month else ''}-{received.pk}{ending}"
            data, month, topic = as_file(kind.lower(), documents), verdict.month, verdict.topic
            outbox.send(
                self.process, kind, name, data, to, dso_id=self._dso.pk, month=month, topic=topic, answers=received
            )

        if not self.confirmations:
            return
        send("RNCONF", ".json", [confirmation_document(each) for each in self.confirmations], self._dso)
        for role in ROLES:
            for company, own in views(self._accepted, role).items():
                send("RNINFO", view_ending(role), [rninfo_document(each) for each in own], company)


def _totals(messages: list[RnInfo]) -> list[tuple[Message, Message]]:
    """Sum the energy over all months. Energy mostly moves between shippers, so each one's difference is given too."""
    old, by_shipper = 0, Counter[str]()
    for message in messages:
        for combination, series in message.series.items():
            old += sum(before for before, _after in series.values())
            by_shipper[combination.shipper] += sum(after - before for before, after in series.values())
    figures = {say("Old energy (MJ)"): old, say("New energy (MJ)"): old + by_shipper.total()}
    for shipper in sorted(by_shipper, key=lambda each: (-abs(by_shipper[each]), each))[:_LISTED_SHIPPERS]:
        figures[say("Difference for shipper {shipper} (MJ)", shipper=shipper)] = by_shipper[shipper]
    return [(label, Message("{text}", (("text", Decimal(value)),))) for label, value in figures.items()]


def _completed(draft: RnInfo, records: TsoRecords) -> RnInfo:
    point, previous = draft.network_point, records.latest.get(draft.network_point)
    addressed = replace(draft, header=replace(draft.header, sender=records.dso, receiver=records.tso))
    return build(addressed, records.points.get(point, ALWAYS), previous)


def _tso_records(dso: Party, points: dict[str, NetworkPoint], messages: list[RnInfo]) -> TsoRecords:
    own = AcceptedRnInfo.objects.filter(point__dso=dso)
    accepted: list[tuple[int, str, date]] = []
    for ids in chunks(each.pk for each in points.values()):
        accepted += own.filter(point__in=ids).order_by("month").values_list("pk", "point__ean", "month")
    latest = {point: pk for pk, point, _ in accepted}
    licences: defaultdict[str, dict[str, Period]] = defaultdict(dict)
    for each in Participant.objects.all():
        licences[each.gln][each.role] = Period(each.active_from, each.active_until)
    return TsoRecords(
        tso=queries.tso_address(),
        dso=queries.address_of(dso),
        today=today(),
        points={ean: point.period for ean, point in points.items()},
        licences=dict(licences),
        latest={each.network_point: each for ids in chunks(latest.values()) for each in packing.stored(pk__in=ids)},
        accepted={(point, month) for _, point, month in accepted},
        corrections=set(MeasurementCorrection.objects.filter(point__dso=dso).values_list("point__ean", "month")),
        used_ids={
            used
            for ids in chunks(each.header.message_id for each in messages)
            for used in own.filter(message_id__in=ids).values_list("message_id", flat=True)
        },
        settled=queries.settled_months(),
        admitted=set(LateAdmission.objects.filter(dso=dso).values_list("month", flat=True)),
        calendar=queries.calendar(),
    )
