"""Deciding which `share` flags are news, so that each change is told once."""

from collections import defaultdict
from datetime import timedelta

from common.dates import midnight, today
from core.hooks import HOOKS
from metering.models import Flag
from metering.models.review import FlagKind, KnownShare
from metering.review.share.history import episode_of

# A change that showed longer ago is history. This leaves time for a monthly file to arrive.
NEWS = timedelta(60)
_NEAR = timedelta(14)


def announce(stations: set[int]) -> None:
    """Note these stations' flags as known, and hand the news to the listeners. Call it in the review's transaction."""
    known, news = defaultdict(list), defaultdict(list)
    for each in KnownShare.objects.filter(station__in=stations).order_by("pk"):
        known[each.station_id].append(each)
    for flag in Flag.objects.filter(station__in=stations, kind=FlagKind.SHARE).order_by("start", "line", "other_line"):
        earlier = known[flag.station_id]
        if same := next((each for each in earlier if _is_same(each, flag)), None):
            if flag.start < same.start or flag.end != same.end:
                same.start, same.end = min(same.start, flag.start), flag.end
                same.save()
            continue
        lines = {"line_id": flag.line_id, "other_line_id": flag.other_line_id}
        KnownShare.objects.create(station_id=flag.station_id, start=flag.start, end=flag.end, rose=_rose(flag), **lines)
        if not any(_has_same_cause(each, flag) for each in earlier) and _is_recent(flag):
            news[flag.station_id].append(flag)
    for flags in news.values():
        for listener in HOOKS["share_listeners"]:
            listener(flags)


def _rose(flag: Flag) -> bool:
    return bool(flag.size and flag.size > 0)


def _is_same(known: KnownShare, flag: Flag) -> bool:
    is_alike = (known.line_id, known.other_line_id, known.rose) == (flag.line_id, flag.other_line_id, _rose(flag))
    return is_alike and known.start - _NEAR <= flag.end and flag.start <= known.end + _NEAR


def _has_same_cause(known: KnownShare, flag: Flag) -> bool:
    """With three lines, one meter moves two pairs, and the second may show some days later."""
    shared = {known.line_id, known.other_line_id} & {flag.line_id, flag.other_line_id}
    return len(shared) == 1 and abs(known.start - flag.start) <= _NEAR


def _is_recent(flag: Flag) -> bool:
    since = today() - NEWS
    episode = episode_of(flag) if flag.end >= midnight(since) else None
    return episode is not None and episode.found >= since.toordinal()
