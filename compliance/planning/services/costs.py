"""Writes to unit costs."""

from typing import Any

from common.faults import Forbidden
from common.messages import say
from compliance.planning.forecast.costs import ASSUMED
from compliance.planning.models import UnitCosts
from core.parties.models import Party
from core.writing import Batch
from stations.services.lookups import picked


def save_unit_costs(batch: Batch, dso: Party, values: dict[str, Any]) -> Party:
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin changes unit costs."))
    batch.save(UnitCosts, UnitCosts.objects.filter(dso=dso).first(), picked(values, *ASSUMED) | {"dso": dso})
    return dso
