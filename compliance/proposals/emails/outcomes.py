"""E-mails that tell the TSO what waits for it, and the DSO what the TSO decided. Call these unscoped."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from accounts.models import User
from common.messages import say
from compliance.models import SeriesCheck
from compliance.proposals.emails.sending import Line, send
from compliance.proposals.models import Proposal, State
from core.notifications.emails import Recipient
from core.ui.cells import url


def proposals_written(proposals: Sequence[Proposal]) -> None:
    groups: defaultdict[tuple[str, int], list[Proposal]] = defaultdict(list)
    for proposal in proposals:
        groups[proposal.state, proposal.dso_id].append(proposal)
    for (state, _dso_id), own in groups.items():
        if state == State.WAITING:
            _proposed(own)
        elif state in (State.CONFIRMED, State.REJECTED):
            _decided(own)


def _proposed(proposals: list[Proposal]) -> None:
    dso = proposals[0].dso
    subject = say("Proposals of {dso} to confirm: {number}", dso=dso.name, number=Decimal(len(proposals)))
    intro = say("{dso} proposes these changes. Nothing changes until the TSO confirms them.", dso=dso.name)
    page = url("proposal", proposals[0].pk) if len(proposals) == 1 else f"{url('proposals')}?status=waiting"
    send(None, subject, [intro], _lines(proposals), page)


def _decided(proposals: list[Proposal]) -> None:
    first, number = proposals[0], Decimal(len(proposals))
    if first.state == State.CONFIRMED:
        subject = say("Proposals confirmed: {number}", number=number)
        intro = say("The TSO has confirmed these changes. They are now in the register.")
    else:
        subject = say("Proposals rejected: {number}", number=number)
        intro = say("The TSO has rejected these changes. Reason: {reason}", reason=first.reason)
    authors = User.objects.filter(pk__in={each.proposed_by_id for each in proposals}, party=first.dso, is_active=True)
    also = [Recipient(first.dso_id, each.name, each.email, language=first.dso.language or "en") for each in authors]
    page = url("proposal", first.pk) if len(proposals) == 1 else url("proposals")
    send(first.dso_id, subject, [intro], _lines(proposals), page, also=also)


def _lines(proposals: list[Proposal]) -> list[Line]:
    return [(each.station, each.amendment) for each in proposals]


def checks_decided(checks: Sequence[SeriesCheck], reason: str) -> None:
    """Tell each DSO that its declared checks were confirmed or, if there is a `reason`, rejected."""
    lines: defaultdict[int, list[Line]] = defaultdict(list)
    for check in checks:
        lines[check.station.current_dso_id].append((check.station, say("Series check of {date}", date=check.date)))
    for dso_id, own in lines.items():
        if reason:
            subject = say("Declared series checks rejected: {number}", number=Decimal(len(own)))
            intro = say("The TSO has rejected these checks, so they do not count. Reason: {reason}", reason=reason)
        else:
            subject = say("Declared series checks confirmed: {number}", number=Decimal(len(own)))
            intro = say("The TSO has confirmed these checks, so they count.")
        send(dso_id, subject, [intro], own, url("series-checks"))
