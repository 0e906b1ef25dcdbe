"""What undoing a table of plans adds to the general undo."""

from collections.abc import Collection

from common.messages import say
from compliance.planning import models
from compliance.planning.columns import State
from compliance.planning.importers import PLANS_IMPORTER
from compliance.planning.services.plans import require_planner
from core.database import filter_in
from core.exchange.undo.plan import Plan
from core.exchange.undo.policy import Undoable
from core.models import REGISTER_LOCK, Tracked
from core.writing import Batch

_TOLD = say("The other party has been told of this date")


class PlansUndo(Undoable):
    file_type = PLANS_IMPORTER.type

    def computed(self, model: type[Tracked]) -> Collection[str]:
        return {*model.derived_fields, "made_for"}

    def require_rights(self, plan: Plan) -> None:
        for each in filter_in(models.Plan.objects.select_related("person__party"), "pk", _touched(plan)):
            require_planner(each)

    def examine(self, plan: Plan) -> None:
        """An undo does not take back what the other party has been told, nor restore an agreement without it."""
        told = models.Plan.objects.exclude(state=State.DRAFT).values_list("pk", flat=True)
        agreed_before = [pk for pk, each in plan.restored[models.Plan].items() if "state" in each.values]
        plan.block(_TOLD, models.Plan, {*filter_in(told, "pk", _touched(plan)), *agreed_before})

    def stage(self, batch: Batch, plan: Plan) -> None:
        # Whoever holds this lock writes the plans' states, so it must come before the locks on their rows.
        batch.lock_at_commit(REGISTER_LOCK)


def _touched(plan: Plan) -> list[int]:
    return [*plan.removed[models.Plan], *plan.restored[models.Plan]]


PLANS_UNDO = PlansUndo()
