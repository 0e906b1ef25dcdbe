"""Confirming, rejecting and withdrawing proposals: all that are given, or none."""

from collections.abc import Sequence
from functools import partial

from common.faults import Fault, Forbidden, Refused, Stale
from common.messages import Message, say
from compliance.proposals.models import Proposal, State
from compliance.proposals.register_state import DEALT_WITH, MOVED, RegisterState
from compliance.proposals.services.proposing import close
from core.database import chunks
from core.writing import Batch
from stations import services as stations
from stations.amendments import CHANGE, STATION
from stations.models import Station


def require_tso(batch: Batch) -> None:
    batch.require_tso(say("Only the TSO confirms or rejects this."))


def require_reason(reason: str) -> None:
    if not reason:
        raise Refused.because(say("A value is required here."), "reason")


def confirm(batch: Batch, proposals: Sequence[Proposal]) -> None:
    require_tso(batch)
    register = RegisterState(proposals)
    if faults := [_at(each, why) for each in proposals if (why := register.obstacle(each))]:
        raise Stale(faults)
    batch.preload(Station, register.stations.values())
    for proposal in proposals:
        close(batch, proposal, State.CONFIRMED)
        try:
            if not register.is_fulfilled(proposal):
                _apply(batch, proposal, register)
        except Refused as refusal:
            raise Refused(_at(proposal, fault.message) for fault in refusal.faults) from None
    batch.questions.clear()  # The DSO confirmed any unlikely value when it made the proposal.
    batch.after_write(partial(_require_unmoved, proposals))


def reject(batch: Batch, proposals: Sequence[Proposal], reason: str) -> None:
    require_tso(batch)
    require_reason(reason)
    for proposal in proposals:
        _require_waiting(proposal)
        close(batch, proposal, State.REJECTED, reason)


def withdraw(batch: Batch, proposal: Proposal) -> None:
    batch.require_writer()
    if batch.viewer.dso_id != proposal.dso_id:
        raise Forbidden.because(say("Only the DSO withdraws its proposal. The TSO can reject it."))
    _require_waiting(proposal)
    close(batch, proposal, State.WITHDRAWN)


def _apply(batch: Batch, proposal: Proposal, register: RegisterState) -> None:
    station, new = register.stations[proposal.station_id], proposal.amendment.new
    if new is None:
        stations.delete_dated_fact(batch, register.record(proposal))
    elif proposal.subject == STATION:
        stations.save_station(batch, station, new)
    else:
        save = stations.save_change if proposal.subject == CHANGE else stations.save_volume
        save(batch, register.record(proposal), new | {"station": station.code})


def _require_waiting(proposal: Proposal) -> None:
    if proposal.state != State.WAITING:
        raise Stale([_at(proposal, DEALT_WITH)])
    if proposal.dso_id != proposal.station.current_dso_id:
        raise Stale([_at(proposal, MOVED)])


def _require_unmoved(proposals: Sequence[Proposal]) -> None:
    """Refuse as stale if a station has moved. The batch misses this, because a move changes no row's version."""
    for some in chunks(proposals):
        dsos = dict(Station.objects.filter(pk__in={each.station_id for each in some}).values_list("pk", "current_dso"))
        if faults := [_at(each, MOVED) for each in some if dsos[each.station_id] != each.dso_id]:
            raise Stale(faults)


def _at(proposal: Proposal, why: Message) -> Fault:
    return Fault(
        say("Station {code}, {fact}: {why}", code=proposal.station.code, fact=proposal.amendment.fact, why=why)
    )
