"""How INFEED-GCV tells a DSO of a line that waits for a link: as a line without data."""

from collections.abc import Sequence
from dataclasses import replace

from common.faults import Refused
from common.messages import say
from formats.mia.messages import LineDay
from metering.spans import Span
from metering.waiting import waiting_days
from stations.models import Gos


def unlinked_lines(gos: Gos, span: Span, linked: Sequence[LineDay]) -> list[LineDay]:
    """Refused if the message cannot name one, as the other lines would then pass for the whole GOS."""
    rows, taken = [], {each.point.ean for each in linked}
    for point, days in waiting_days(gos.pk, span).items():
        name = replace(point.name, gos=gos.ean, description="")
        is_numbered = all(each.isascii() and each.isdigit() for each in (name.ean, name.station, name.node, name.line))
        if not (is_numbered and len(name.ean) == len(name.station) == 18) or name.ean in taken:
            raise Refused.because(say("Link these metering points, or set them aside: {points}.", points=str(point)))
        taken.add(name.ean)
        rows += [LineDay(name, day, status=0) for day in days]
    return rows
