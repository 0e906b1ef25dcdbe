"""The file that a value came in. Another party's is told by whose it is and when it came, never by its name."""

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
    """`file` and `name` are None if the viewer may not open it. `party` is None for one from the command line."""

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
    """Only for the deliveries of values that the viewer has read."""
    viewer, found = current_viewer(), {}
    for some in chunks(set(deliveries) - {0}):
        for pk, file, name, party, *rest in _files(some):
            found[pk] = Origin(file, name, *rest) if viewer.acts_for(party) else Origin(None, None, *rest)
    return found


def word_for(quality: str) -> Message | None:
    """The file's own word for a value's status."""
    return QUALITY_WORDS.get(quality, verbatim(quality)) if quality else None
