"""The plain and JSON log formats. Both hide secrets, and neither lets one record pass for two."""

import json
import logging
import re
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from citygate.logs.redaction import hide, secrets_in_request, secrets_in_settings

REQUEST_ID = "citygate.request_id"
current_request: ContextVar[Any] = ContextVar("current_request", default=None)
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")


class _RedactingFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self._secrets = secrets_in_settings()

    def parts(self, record: logging.LogRecord) -> dict[str, Any]:
        """Return the record's `message`, and its `request_id` and `exception` if any. The record is not changed."""
        given = getattr(record, "request", None)
        request = given if hasattr(given, "META") else current_request.get()
        if hasattr(record, "answer"):  # a request's own line, which holds no text from outside
            parts = {"message": record.getMessage()}
        else:
            secrets = self._secrets | secrets_in_request(request) if request else self._secrets
            parts = {"message": hide(_message(record, request), secrets)}
            if record.exc_info and record.exc_info[0]:
                pieces = traceback.format_exception(*record.exc_info)
                parts["exception"] = "\n".join(hide(piece.rstrip("\n"), secrets) for piece in pieces)
        if request and REQUEST_ID in request.META:
            parts["request_id"] = request.META[REQUEST_ID]
        return parts


class JsonFormatter(_RedactingFormatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        fields = {"time": time, "level": record.levelname, "logger": record.name, "pid": record.process}
        return json.dumps(fields | self.parts(record) | getattr(record, "answer", {}))


class PlainFormatter(_RedactingFormatter):
    """Writes plain text, in which only the first line of a record starts at the margin."""

    def format(self, record: logging.LogRecord) -> str:
        parts = self.parts(record)
        request = f" [{parts['request_id']}]" if "request_id" in parts else ""
        text = f"{self.formatTime(record)} {record.levelname} {record.name}{request}: {parts['message']}"
        if "exception" in parts:
            text += f"\n{parts['exception']}"
        return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text).replace("\n", "\n    ")


def _message(record: logging.LogRecord, request: Any) -> str:
    arguments = record.args
    if request and isinstance(arguments, tuple):
        from citygate.request_labels import route_of

        # Django's loggers give the path, escaped or not.
        paths = (request.path, request.path.encode("unicode_escape").decode())
        pattern = route_of(request).pattern
        arguments = tuple(pattern if isinstance(each, str) and each in paths else each for each in arguments)
    try:
        return str(record.msg) % arguments if arguments else str(record.msg)
    except (TypeError, ValueError, KeyError):  # `logging` would print the arguments as they are
        return str(record.msg)
