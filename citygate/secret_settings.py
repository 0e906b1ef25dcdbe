"""Settings that may hold a secret. Each can come from a file, as Docker and systemd hand secrets over."""

import os
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

NAMES = (
    "CITYGATE_SECRET_KEY",
    "CITYGATE_METRICS_TOKEN",
    "CITYGATE_S3_ACCESS_KEY",
    "CITYGATE_S3_SECRET_KEY",
    "DATABASE_URL",
    "DATABASE_PASSWORD",
    "REDIS_URL",
    "EMAIL_URL",
    "SMS_URL",
    "SMS_BODY",
    "SMS_AUTHORIZATION",
)


def read() -> dict[str, str]:
    return {name: _value(name) for name in NAMES}


def _value(name: str) -> str:
    given, path = os.environ.get(name, ""), os.environ.get(f"{name}_FILE")
    if not path:
        return given
    if given:
        raise ImproperlyConfigured(f"Both {name} and {name}_FILE are set. Choose one.")
    try:
        value = Path(path).read_text("utf-8-sig").strip()
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "It is not UTF-8 text"
        # The message leaves out the path, because a secret may have been put in its place.
        raise ImproperlyConfigured(f"The file in {name}_FILE cannot be read. {cause}.") from None
    if not value:
        # Taken as not set, an empty DATABASE_URL would start a new register on SQLite.
        raise ImproperlyConfigured(f"The file in {name}_FILE is empty.")
    return value
