"""Cautious rules for each model that has none of its own in this package, so that a new one is safe from the start."""

from compliance.models import (
    Bench,
    Control,
    Cost,
    GasQuality,
    Instrument,
    InstrumentPlacement,
    InstrumentSetting,
    InstrumentTest,
    Measurement,
    MeterType,
    SeriesCheck,
    Technique,
    Whereabouts,
)
from compliance.proposals.models import Proposal
from core.database import filter_in
from core.exchange.undo.plan import RELIES, Plan
from core.parties.models import Agreement, Party
from core.removal import relations_to
from stations.models import Change, CustomValue, Gos, Line, Meter, Placement, Station, Volume
from stations.models.custom_fields import FILLED

WITH_OWN_RULES = {
    *(Party, Agreement, Gos, Station, Change, Volume, Line, Meter, Placement),
    *(Technique, MeterType, Control, SeriesCheck, Measurement, Cost, Proposal, GasQuality),
    *(Bench, Whereabouts, InstrumentSetting, Instrument, InstrumentPlacement, InstrumentTest),
}


def block(plan: Plan) -> None:
    """Take a later write to a row as relying on the changed row that it refers to, as a value does on its field."""
    for model in [each for each, rows in plan.restored.items() if rows and each not in WITH_OWN_RULES]:
        for relation in relations_to(model):
            later = plan.later(relation.related_model, or_changed=True).values_list("pk", flat=True)
            later = later.filter(FILLED) if later.model is CustomValue else later
            referring = filter_in(later, relation.field.name, plan.restored[model])
            plan.block(RELIES, later.model, [pk for pk in referring if not plan.touches(later.model, pk)])


def may_need_admin(plan: Plan) -> bool:
    """Return whether the admin loaded rows of such a model, perhaps with rights that others lack."""
    written = {model for kind in plan.steps[:3] for model in kind}
    return plan.journal.side_effects["by_admin"] and not written <= WITH_OWN_RULES
