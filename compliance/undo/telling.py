"""Withdraws the mail of an undone register file, and tells the parties whom the undo concerns."""

from decimal import Decimal

from common.dates import day_of
from common.messages import Message, say
from compliance.corrections.policy import is_a_failure
from compliance.proposals.emails.sending import send
from contacts.directory import Directory
from contacts.models import ContactRole
from core.audit.models import Action
from core.audit.recording import owners_of
from core.database import filter_in
from core.edits import Edit
from core.exchange.undo.plan import Plan
from core.notifications import outbox
from core.notifications.models import Outgoing, State
from core.parties.columns import TSO
from core.parties.models import Party
from core.ui.cells import url
from core.writing import Batch
from stations.models import Station


def tell_the_others(batch: Batch, plan: Plan) -> None:
    """Mail the other side of the records, and each party that has had mail about the load."""
    edits, viewer, mails = batch.edits, batch.viewer, plan.journal.side_effects["messages"]
    concerned: set[int | None] = set()

    def note_owners(edits: list[Edit]) -> None:
        concerned.update(owners_of(edits).values() if viewer.is_tso else ())

    def tell() -> None:
        note_owners([edit for edit in edits if edit.action != Action.DELETE])
        outbox.withdraw(mails)
        # Some topics are mailed once a day, and a mail that never left must not count for that.
        Outgoing.objects.filter(pk__in=mails, state=State.WITHDRAWN).update(topic="")
        directory = Directory()
        others = concerned - {directory.tso_id} if viewer.is_tso else {directory.tso_id}
        others.update(
            filter_in(Outgoing.objects.exclude(state=State.WITHDRAWN).values_list("party", flat=True), "pk", mails)
        )
        paragraphs = _paragraphs(plan, edits)
        for party in Party.objects.filter(pk__in=filter(None, others)).values_list("pk", flat=True):
            also = directory.by_mail(party, ContactRole.METERING)
            send(party, say("An import is undone"), paragraphs, [], url("audit"), also=also)

    batch.before_write(lambda: note_owners(edits))
    batch.after_write(tell)


def _paragraphs(plan: Plan, edits: list[Edit]) -> list[Message]:
    """Word the mail. The name and the figures of the TSO's file would tell one DSO about another."""
    party = plan.file.party
    dso = party if party and party.role != TSO else None
    intro = say(
        "{party} has undone its import of {date}. The records that it added are removed, and the values that it "
        "changed are back. Earlier messages about it no longer apply. The audit trail has each change.",
        party=dso.name if dso else say("The TSO"),
        date=day_of(plan.file.received_at),
    )
    stations = len(plan.removed[Station])
    failures = sum(edit.action == Action.DELETE and is_a_failure(edit.instance) for edit in edits)
    if not (dso and (stations or failures)):
        return [intro]
    figures = say(
        "Stations removed: {stations}. Failed checks and controls removed: {failures}.",
        stations=Decimal(stations),
        failures=Decimal(failures),
    )
    return [intro, figures]
