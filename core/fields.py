"""Model fields that the apps share."""

import json
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy

from common.messages import Message
from common.text import canonical
from formats.tables.kinds import Choice, trimmed


def choices_of(kind: Choice) -> list[tuple[str, Any]]:
    return [(value, gettext_lazy(label.text)) for value, label in kind.labels.items()]


class ScaledDecimalField(models.Field):
    """An exact decimal, stored as an integer: SQLite would keep a DecimalField as a float.

    With `padded` it is read back with all its places, as money is written.
    """

    def __init__(self, *args: Any, places: int, padded: bool = False, **kwargs: Any) -> None:
        self.places, self.padded = places, padded
        super().__init__(*args, **kwargs)

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        return name, path, args, {**kwargs, "places": self.places, "padded": self.padded}

    def db_type(self, connection: Any) -> str:
        return "bigint"

    def from_db_value(self, value: int | None, expression: Any, connection: Any) -> Decimal | None:
        if value is None:
            return None
        number = Decimal(value).scaleb(-self.places)
        return number if self.padded else trimmed(number)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Decimal | int | None) -> int | None:
        if value is None:
            return None
        scaled = Decimal(value).scaleb(self.places)
        if scaled != int(scaled):
            raise ValueError(f"{self.name} holds {self.places} decimals, and {value} has more.")
        return int(scaled)


def message_text(message: Message | None) -> str | None:
    return None if message is None else canonical(message.to_json())


@lru_cache(maxsize=4096)
def _message(text: str) -> Message:
    return Message.from_json(json.loads(text))


class MessageField(models.Field):
    """Stores a `Message` as JSON, so that each reader gets it in their own language."""

    def db_type(self, connection: Any) -> str:
        return "text"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Message | None:
        return None if value is None else _message(value)

    def to_python(self, value: Any) -> Any:
        return _message(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Message | None) -> str | None:
        return message_text(value)

    def value_to_string(self, obj: models.Model) -> str:
        return message_text(getattr(obj, self.attname)) or ""
