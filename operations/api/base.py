"""Helpers for the serializers and viewsets of this app."""

from collections.abc import Mapping, Sequence
from typing import Any

from common.faults import Refused
from common.messages import say
from core.api import fields, serializer_for
from core.models import Tracked
from formats.tables.kinds import Whole
from formats.tables.schema import Column


def reference(name: str, label: Any) -> Column:
    """Return a required column that holds the id of another row."""
    return Column(name, label, Whole(1, 10**12), required=True)


def referred_to(model: type[Tracked], values: Mapping[str, Any], name: str) -> Any:
    """Return the row whose id is in `values[name]`. Another party's row is refused like an unknown one."""
    if (row := model.objects.filter(pk=values[name]).first()) is None:
        raise Refused.because(say("Number {number} is not known.", number=values[name]), name)
    return row


def row_serializer(name: str, columns: Sequence[Column], write_only: Sequence[str] = (), **read_only: Any) -> Any:
    """Return a serializer for these columns that also has `id` and `warnings`."""
    warnings = fields.texts("After a write, also that nobody could be told.")
    return serializer_for(name, columns, write_only, id=fields.id_field(), warnings=warnings, **read_only)
