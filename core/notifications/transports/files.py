"""Writes messages to a folder when no server is set for them."""

import logging
import re
from collections.abc import Iterable

from django.conf import settings

from core.notifications.models import Medium, Outgoing
from core.notifications.transports.errors import Unreachable

logger = logging.getLogger(__name__)

_NAME = re.compile(r"([0-9]{8,18})\.(txt|eml|part)")


def write(message: Outgoing, content: bytes) -> None:
    path = settings.OUTBOX_FOLDER / f"{message.pk:08}.{'txt' if message.medium == Medium.SMS else 'eml'}"
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        (unfinished := path.with_suffix(".part")).write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise Unreachable(str(error)) from None


def message_ids() -> set[int]:
    return {int(match[1]) for path in settings.OUTBOX_FOLDER.glob("*") if (match := _NAME.fullmatch(path.name))}


def delete(ids: Iterable[int]) -> None:
    for pk in ids:
        for suffix in ("txt", "eml", "part"):
            try:
                (settings.OUTBOX_FOLDER / f"{pk:08}.{suffix}").unlink(missing_ok=True)
            except OSError as error:  # `expire_secrets` tries again every minute
                logger.error("The file of message %s could not be deleted: %s", pk, error)
