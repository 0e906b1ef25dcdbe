"""Creating and closing proposals. The stations' services call `stage_proposal` through `citygate.hooks`."""

from dataclasses import replace

from django.db.models import QuerySet
from django.utils import timezone

from compliance.proposals.models import Proposal, State, fields_of
from core.writing import Batch
from stations.amendments import Amendment
from stations.models import Station


def stage_proposal(batch: Batch, station: Station, amendment: Amendment) -> Proposal:
    """Stage a proposal for this amendment. It replaces one that waits for the same fact."""
    if earlier := _waiting(batch, station, amendment):
        amendment = _on_top_of(earlier.amendment, amendment)
        if amendment == earlier.amendment:
            return earlier
        close(batch, earlier, State.REPLACED)
    who = {"dso_id": batch.viewer.dso_id, "proposed_by_id": batch.viewer.user_id, "file": batch.file}
    what = {"station": station, "summary": str(amendment.in_words)} | fields_of(amendment)
    return batch.save(Proposal, None, what | who)


def close(batch: Batch, proposal: Proposal, state: State, reason: str = "") -> None:
    who = {"decided_by_id": batch.viewer.user_id, "decided_at": timezone.now()}
    batch.save(Proposal, proposal, {"state": state.value, "reason": reason} | who)


def _waiting(batch: Batch, station: Station, amendment: Amendment) -> Proposal | None:
    def stored() -> QuerySet[Proposal]:
        return Proposal.objects.filter(state=State.WAITING).select_related("station")

    if batch.file and not batch.pending:  # A file reads them all once, to save a query per row.
        batch.preload(Proposal, stored())
    if batch.is_new(station):
        return None
    which = {"station": station.pk, "subject": amendment.subject, "about": str(amendment.key)}
    return batch.find(Proposal, tuple(which.values()), lambda: stored().filter(**which).first())


def _on_top_of(earlier: Amendment, later: Amendment) -> Amendment:
    """Combine two amendments of one record, so that correcting one field keeps what waits for the others."""
    if earlier.old is None or earlier.new is None or later.old is None or later.new is None:
        return later
    outdated = {"gos", "gos_ean", "leaves_gos"} if later.new.keys() & {"gos", "leaves_gos"} else set()
    old, new = ({name: side[name] for name in side if name not in outdated} for side in (earlier.old, earlier.new))
    return replace(later, old=old | later.old, new=new | later.new)
