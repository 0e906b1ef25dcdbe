"""Checks that the viewer may now make the changes of a register file's undo, as the services would."""

from common.faults import Forbidden
from common.messages import say
from compliance.models import Cost, Technique
from compliance.undo.instruments import have_left
from compliance.undo.other_models import may_need_admin
from core.exchange.undo.plan import Plan
from core.exchange.undo.services import NOT_YOURS
from core.parties.models import Agreement, Party
from core.scope import current_viewer
from core.writing import Batch
from stations.models import Change, Gos, Station
from stations.services.gos import is_shared


def require_rights(plan: Plan) -> None:
    viewer = current_viewer()
    if viewer.is_tso and not viewer.is_admin and (_needs_admin(plan) or may_need_admin(plan)):
        raise Forbidden.because(say("This import made changes that only the TSO’s admin makes, or takes back."))
    if viewer.dso_id and (_has_passed_on(plan) or have_left(plan, viewer.dso_id)):
        raise Forbidden.because(NOT_YOURS)


def _needs_admin(plan: Plan) -> bool:
    """Return whether it changes a party, moves a station, or changes what a DSO has recognised."""
    return (
        any(plan.removed[model] or plan.restored[model] for model in (Party, Agreement))
        or any("dso" in each.values for each in plan.restored[Station].values())
        or any(now["dso"] or (after and after["dso"]) for now, after in plan.outcomes(Change, "dso", "since"))
        or any(
            now["dso_recognised_on"] or (after and after["dso_recognised_on"])
            for now, after in plan.outcomes(Technique, "dso_recognised_on", "accuracy")
        )
    )


def _has_passed_on(plan: Plan) -> bool:
    """Return whether a DSO's undo would change a GOS that it now shares, or a cost at a station that has left it."""
    batch, own = Batch(current_viewer()), set(Station.objects.values_list("pk", flat=True))
    costs = plan.outcomes(Cost, "station", "date", "kind", "amount", "paid_by", "reference")
    return any(now["station"] not in own for now, _after in costs) or any(
        is_shared(batch, gos) for gos in Gos._base_manager.filter(pk__in=list(plan.restored[Gos]))
    )
