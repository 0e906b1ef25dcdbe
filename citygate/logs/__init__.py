"""The log's configuration. The settings import this, so it imports no Django until it has to."""

import logging
import sys
import threading
from typing import Any

from citygate.logs.formatters import JsonFormatter, PlainFormatter

_FORMATS = {"plain": PlainFormatter, "json": JsonFormatter}
_LEVELS = ("debug", "info", "warning", "error", "critical")
# Below these levels, libraries log each tick of the scheduler, repeat a request's line, or quote all that they send.
_LOWEST = {
    **dict.fromkeys(("django.request", "waitress.queue"), logging.ERROR),
    **dict.fromkeys(("django", "celery", "kombu", "psycopg", "filelock"), logging.WARNING),
    **dict.fromkeys(("boto3", "botocore", "s3transfer", "urllib3"), logging.WARNING),
}
# Celery gives these a handler of their own, unless they have one.
_WITH_OWN_HANDLER = ("celery.task", "multiprocessing")


def configuration(format: str, level: str) -> dict[str, Any]:
    """Return the configuration for `dictConfig`. Requests are logged at `info`, which is the default for JSON."""
    format = _choice("CITYGATE_LOG_FORMAT", format or "plain", tuple(_FORMATS))
    level = _choice("CITYGATE_LOG_LEVEL", level or ("info" if format == "json" else "warning"), _LEVELS)
    number = logging.getLevelNamesMapping()[level.upper()]
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {format: {"()": _FORMATS[format]}},
        # The handler has the level too, because Celery resets that of the root logger.
        "handlers": {"stderr": {"()": _handler, "formatter": format, "level": number}},
        "root": {"handlers": ["stderr"], "level": number},
        "loggers": {
            **{name: {"level": max(number, lowest)} for name, lowest in _LOWEST.items()},
            **{name: {"level": number, "handlers": ["stderr"], "propagate": False} for name in _WITH_OWN_HANDLER},
        },
    }


def _choice(name: str, value: str, choices: tuple[str, ...]) -> str:
    if value.lower() not in choices:
        from django.core.exceptions import ImproperlyConfigured

        raise ImproperlyConfigured(f"{name} takes one of: {', '.join(choices)}.")
    return value.lower()


def _handler() -> logging.Handler:
    """Return the handler. Warnings and uncaught exceptions are sent to it too, or Python would print their secrets."""
    logging.captureWarnings(True)
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _uncaught
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = lambda failure: _uncaught(*failure[:3])
    return logging.StreamHandler()


def _uncaught(*failure: Any) -> None:
    if not issubclass(failure[0], SystemExit):
        logging.getLogger("citygate").critical("An error was not handled.", exc_info=failure)
