"""A field that the TSO shares, one that it keeps to itself, and one of a DSO's."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from core.scope import acting_as, current_viewer
from core.writing import Batch, commit
from stations.columns.custom_fields import FieldDefinition, column_of
from stations.models import Meter, Station
from stations.services import save_field
from stations.services.custom_values import save_custom_values

_KEYS = ("Key safe on site", "Dispatching", "Local engineer")


def install(today: date, users: dict[str, User]) -> None:
    with acting_as(users["engineer@tso.example"].viewer()):
        _add(FieldDefinition("Key", "station", "choice", _KEYS, shared=True), lambda index: _KEYS[index % 5 % 3])
        _add(FieldDefinition("Last painted", "station", "date"), lambda index: today - timedelta(200 + 61 * index))
    with acting_as(users["engineer@polder.example"].viewer()):
        _add(FieldDefinition("Oil volume (l)", "meter", "number"), lambda index: Decimal(index % 3 + 1) / 4)


def _add(field: FieldDefinition, value_of: Callable[[int], Any]) -> None:
    commit(save_field, None, field.as_row())
    batch = Batch(current_viewer())
    subjects: QuerySet[Any] = Station.objects.all() if field.of == "station" else Meter.objects.all()
    for index, subject in enumerate(subjects.order_by("pk")):
        save_custom_values(batch, subject, {column_of(field).name: value_of(index)})
    batch.commit()
