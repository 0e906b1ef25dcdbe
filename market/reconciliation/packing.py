"""Packs an accepted RNINFO into one row: the MMCF, and each combination's old and new energy, oldest month first."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from market.reconciliation.models import AcceptedRnInfo
from market.reconciliation.rules.calendar import window
from market.reconciliation.rules.messages import Combination, Header, RnInfo


def packed(message: RnInfo) -> dict[str, Any]:
    """Return the row's fields, except its network point."""
    months, header = window(message.month), message.header
    content = {
        "mmcf": [f"{message.mmcf[month]:f}" for month in months],
        "series": [
            [*combination, *zip(*(series[month] for month in months), strict=True)]
            for combination, series in message.series.items()
        ],
    }
    fields = {"sender": header.sender, "receiver": header.receiver, "message_id": header.message_id}
    return fields | {"month": message.month, "content": content}


def stored(**lookups: Any) -> Iterator[RnInfo]:
    """Yield the accepted messages that the viewer may see, ordered by network point."""
    rows = AcceptedRnInfo.objects.filter(**lookups).order_by("point__ean")
    for *header, month, point, content in rows.values_list(
        "sender", "receiver", "message_id", "month", "point__ean", "content"
    ):
        months = window(month)
        yield RnInfo(
            Header(*header),
            month,
            point,
            dict(zip(months, map(Decimal, content["mmcf"]), strict=True)),
            {
                Combination(*names): dict(zip(months, zip(old, new, strict=True), strict=True))
                for *names, old, new in content["series"]
            },
        )
