"""What an undo must know about the values of custom fields."""

from typing import Any

from core.exchange.undo.plan import CHANGED, Plan
from stations.models import CustomField, CustomValue, Meter, Station
from stations.models.custom_fields import FILLED, value_field, value_in


def remove_cleared(plan: Plan) -> None:
    """A value that was filled in and cleared again keeps its row, which must not block for ever."""
    cleared = plan.later(CustomValue).exclude(FILLED).values_list("pk", "version", "station", "meter", "field")
    for pk, version, station, meter, field in cleared:
        if station in plan.removed[Station] or meter in plan.removed[Meter] or field in plan.removed[CustomField]:
            plan.removed[CustomValue][pk] = version


def block(plan: Plan) -> None:
    """Block the fields whose type or choices no longer allow a value that would come back."""
    if not plan.restored[CustomValue]:
        return
    fields: dict[int, Any] = {row["id"]: row for row in CustomField.objects.values("id", "type", "choices")}
    for pk, restoration in plan.restored[CustomField].items():
        fields[pk] |= restoration.values
    for _now, after in plan.outcomes(CustomValue, "field", "text", "number", "date"):
        if after and (value := value_in(after["text"], after["number"], after["date"])) is not None:
            field = fields[after["field"]]
            if after[value_field(field["type"])] != value:
                plan.block(CHANGED, CustomField, [field["id"]], ["type"])
            elif field["type"] == "choice" and value not in field["choices"].splitlines():
                plan.block(CHANGED, CustomField, [field["id"]], ["choices"])
