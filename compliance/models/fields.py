import json
from functools import lru_cache
from typing import Any

from django.db import models

from common.messages import Message
from parties.audit.recording import canonical


def message_text(message: Message | None) -> str | None:
    return None if message is None else canonical(message.to_json())


@lru_cache(maxsize=4096)
def _message(text: str) -> Message:
    return Message.from_json(json.loads(text))


class MessageField(models.Field):
    """A `Message`, to be worded in each reader's language."""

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
