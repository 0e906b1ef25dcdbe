"""The `share` flags of some stations, each with its reason."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from common.gas_time import GAS
from common.messages import Message, say
from core.ui.rows import Row
from metering.models.review import FlagKind
from metering.review.share.episodes import Ending, Episode
from metering.review.share.history import pairs_in, swaps_at


def flags_from(packed: Iterable[bytes], stations: Iterable[int]) -> Iterator[Row]:
    for pair in pairs_in(packed, swaps_at(stations)):
        for episode in pair.episodes():
            size = Decimal(f"{episode.size:.2f}") + 0
            yield {
                "station_id": pair.station,
                "line_id": pair.line,
                "other_line_id": pair.other_line,
                "kind": FlagKind.SHARE.value,
                "start": GAS.start(date.fromordinal(episode.first)),
                "end": GAS.end(date.fromordinal(episode.last)),
                "hours": int(pair.hours[(pair.days >= episode.first) & (pair.days <= episode.last)].sum()),
                "size": size,
                "reason": _why(episode, size).to_json(),
            }


def is_same(stored: Row, fresh: Row) -> bool:
    """Tell whether two flags of one pair are about the same change. More days can move its start."""
    return bool(stored["start"] < fresh["end"] and fresh["start"] < stored["end"])


def _why(episode: Episode, size: Decimal) -> Message:
    day = date.fromordinal(episode.first)
    if episode.is_drift:
        what = say("The ratio of the two lines has drifted by {size}% since about {day}.", size=size, day=day)
    else:
        what = say("The ratio of the two lines has changed by {size}% since gas day {day}.", size=size, day=day)
    last = date.fromordinal(episode.last)
    if episode.ending is Ending.RETURN:
        return say("{what} That ended after gas day {day}.", what=what, day=last)
    if episode.ending is Ending.NEW_BASELINE:
        return say("{what} After gas day {day}, a meter or the unit of the data changed.", what=what, day=last)
    return what
