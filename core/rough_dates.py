"""Model fields for a date that may be rough: one holds its earliest day, and one beside it its precision."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import models

from common.rough_dates import Precision, earliest, from_written, precision_of, with_precision

SUFFIX = "_precision"


class RoughDateField(models.DateField):
    """A date that an instance holds as a `RoughDate` if it is rough. Queries see its earliest day.

    The model must have a `PrecisionField` after it, with the same name and `_precision`.
    """

    def to_python(self, value: Any) -> Any:
        return from_written(value) if isinstance(value, str) else super().to_python(value)

    def get_prep_value(self, value: Any) -> Any:
        day = super().get_prep_value(value)
        return day and earliest(day)


class _FollowsDate:
    """Gives the precision of the instance's date, so the two cannot disagree. Loading it makes that date rough."""

    def __init__(self, field: models.Field) -> None:
        self.name, self.date = field.attname, field.attname.removesuffix(SUFFIX)

    def __get__(self, instance: models.Model | None, owner: type | None = None) -> Any:
        return self if instance is None else precision_of(getattr(instance, self.date)).value

    def __set__(self, instance: models.Model, precision: str) -> None:
        vars(instance)[self.name] = precision  # or Django takes the field for a deferred one
        if precision != Precision.DAY and (day := getattr(instance, self.date)):
            setattr(instance, self.date, with_precision(day, precision))


class PrecisionField(models.CharField):
    descriptor_class = _FollowsDate

    def __init__(self, **kwargs: Any) -> None:
        kwargs |= {"max_length": 7, "default": Precision.DAY.value, "editable": False}
        super().__init__(**kwargs)


def precisions_for(model: type[models.Model], values: Mapping[str, Any]) -> dict[str, str]:
    """Return what an `update()` of these values must write beside them."""
    rough = (name for name in values if isinstance(model._meta.get_field(name), RoughDateField))
    return {name + SUFFIX: precision_of(values[name]).value for name in rough}


def rough_values(rows: models.QuerySet[Any], *names: str) -> Iterator[dict[str, Any]]:
    """Yield what `values()` does for these fields of the model itself, with the rough dates as such."""
    dates = precisions_for(rows.model, dict.fromkeys(names))
    for row in rows.values(*names, *dates).iterator():
        for precision in dates:
            name, given = precision.removesuffix(SUFFIX), row.pop(precision)
            row[name] = row[name] and with_precision(row[name], given)
        yield row
