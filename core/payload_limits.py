"""How much a JSON payload may hold, and how many errors an answer lists. docs/reference/limits.md states these."""

from typing import Any

from common.messages import Message, say

JSON_BYTES = 1024 * 1024
# This counts the items of all lists together. Checking an item costs far more than its size suggests.
MOST_ITEMS = 10_000
MOST_FIELDS = 200
MOST_DEPTH = 16
MOST_ERRORS = 100

TOO_LARGE = say("The payload is larger than 1 MiB, or nested too deeply.")
MORE_ERRORS = say("Only the first {limit} errors are listed.", limit=MOST_ERRORS)


def excess_in(payload: Any) -> tuple[str, Message] | None:
    """Find where a payload exceeds a limit. Return the place, such as `forecasts.0`, and the message."""
    waiting: list[tuple[tuple[Any, ...], Any]] = [((), payload)] if isinstance(payload, list | dict) else []
    items = 0
    while waiting:
        path, value = waiting.pop()
        items += len(value) if isinstance(value, list) else 0
        if items > MOST_ITEMS:
            return _place(path), say("A payload’s lists hold at most {limit} items together.", limit=MOST_ITEMS)
        if isinstance(value, dict) and len(value) > MOST_FIELDS:
            return _place(path), say("An object has at most {limit} fields.", limit=MOST_FIELDS)
        if len(path) > MOST_DEPTH:
            return _place(path[:1]), TOO_LARGE
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        waiting += [((*path, name), each) for name, each in parts if isinstance(each, list | dict)]
    return None


def _place(path: tuple[Any, ...]) -> str:
    return ".".join(map(str, path))[:200]


class FirstErrors:
    """Cuts nested errors off after `MOST_ERRORS` messages."""

    def __init__(self, errors: Any) -> None:
        self._room, self.has_more = MOST_ERRORS, False
        self.listed = self._first(errors)

    def _first(self, errors: Any) -> Any:
        if not isinstance(errors, list | dict):
            self._room -= 1
            return errors
        kept = {}
        for name, each in errors.items() if isinstance(errors, dict) else enumerate(errors):
            if not self._room:
                self.has_more = self.has_more or bool(each)
            else:
                kept[name] = self._first(each)
        return kept if isinstance(errors, dict) else list(kept.values())
