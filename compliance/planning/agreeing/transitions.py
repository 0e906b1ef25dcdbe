"""What a change to a plan does to its agreement."""

from typing import Any

from common.types import Values
from compliance.planning.models import Plan
from core.writing import Batch


def after_edit(batch: Batch, plan: Plan | None, fields: dict[str, Any], values: Values) -> dict[str, Any]:
    """Return the fields of the agreement that change when `fields` are saved."""
    return {}
