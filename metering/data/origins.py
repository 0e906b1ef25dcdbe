"""The file that a value came in. Another party's file is described by its owner and arrival, never by its name."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db import models

from common.dates import BELGIUM
from common.messages import Message, say, verbatim
from core.database import chunks
from core.scope import current_viewer
from formats.readings import QUALITY_WORDS
from metering.models import Delivery


class Origin(NamedTuple):
    """A value's file.

    `file` and `name` are None if the viewer may not open it, and `party` is None for a file from the command line.
    """

    file: int | None
    name: str | None
    party: str | None
    received_at: datetime

    @property
    def label(self) -> Message:
        if self.name is not None:
            return verbatim(self.name)
        local = self.received_at.astimezone(BELGIUM)
        return say(
            "From {party}, {day}, {time}", party=self.party or say("the TSO"), day=local.date(), time=f"{local:%H:%M}"
        )


def _files(deliveries: list[int]) -> models.QuerySet:
    return Delivery._base_manager.filter(pk__in=deliveries).values_list(
        "pk", "file", "file__name", "file__party", "file__party__name", "file__received_at"
    )


def origins(deliveries: Iterable[int]) -> dict[int, Origin]:
    """Return the origin of each delivery.

    It is unscoped: pass only the deliveries of values that the viewer has read.
    """
    viewer, by_delivery = current_viewer(), {}
    for some in chunks(set(deliveries) - {0}):
        for pk, file, name, party, *rest in _files(some):
            by_delivery[pk] = Origin(file, name, *rest) if viewer.acts_for(party) else Origin(None, None, *rest)
    return by_delivery


def word_for(quality: str) -> Message | None:
    """Return the file's own word for a value's status."""
    return QUALITY_WORDS.get(quality, verbatim(quality)) if quality else None
