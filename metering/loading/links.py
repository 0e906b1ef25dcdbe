"""Where to see what a file brought."""

from datetime import date
from urllib.parse import urlencode

from django.urls import reverse

from common.messages import Message, say
from core.database import chunks
from core.exchange.models import InboxFile
from metering.models import Delivery, Point
from metering.queries.periods import periods

_SHOWN = 5


def links_of(file: InboxFile) -> list[tuple[Message, str]]:
    held = periods(delivery__file=file)
    pages: dict[tuple[Message, str | int], tuple[date, date]] = {}
    points = Point.objects.order_by("pk").values_list(
        "pk", "station__code", "access_point", "access_point__ean", "set_aside"
    )
    waits = False
    page: tuple[Message, str | int]
    for pk, code, access_point, ean, set_aside in (row for ids in chunks(held) for row in points.filter(pk__in=ids)):
        if code:
            page = say("Station {code}", code=code), code
        elif access_point:
            page = say("Access point {ean}", ean=ean), access_point
        else:
            waits |= not set_aside
            continue
        first, last = pages.get(page, held[pk][:2])
        pages[page] = min(first, held[pk].first), max(last, held[pk].last)
    links = []
    for (label, key), (first, last) in list(pages.items())[:_SHOWN]:
        target = reverse("station-data" if isinstance(key, str) else "access-point-data", args=[key])
        links.append((label, f"{target}?{urlencode({'from': first, 'to': last})}"))
    if len(pages) > _SHOWN:
        links.append((say("All metering data"), reverse("metering")))
    if waits:
        links.append((say("Points that wait for a link"), reverse("waiting-points")))
    return links


def instead_of_undo(file: InboxFile) -> tuple[Message, tuple[Message, str]] | None:
    if not Delivery._base_manager.filter(file=file).exists():
        return None
    message = say(
        "Hourly values are never deleted. To replace them, load a corrected file. To stop a point’s values from "
        "counting, set that point aside."
    )
    return message, (say("Metering points"), reverse("linked-points"))
