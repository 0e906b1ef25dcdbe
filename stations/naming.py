"""Finding stations from what someone types. Another party's station is refused like an unknown one."""

import re
from collections.abc import Sequence

from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Lower

from common.faults import BadValue, Refused
from common.messages import say
from common.text import fold, shorten, tidy
from core.database import filter_in
from core.scope import current_viewer
from stations.models import Station
from stations.services.lookups import in_any_case

MOST_OFFERED = 8
_MOST_WORDS = 8


def suggestions(text: str) -> list[Station]:
    """Return the best of the stations that match every word."""
    text = tidy(text[:200])
    return list(_with_words(text).only("code", "name").order_by(closeness(text), "name", "code")[:MOST_OFFERED])


def closeness(text: str) -> Case:
    """Rank stations for a text: by their number, by a whole name, by the start of either, and then the rest."""
    folded = fold(text)
    return Case(
        When(code__iexact=text, then=0),
        When(search_text__contains=f" {folded} ", then=1),
        When(Q(search_text__startswith=folded) | Q(search_text__contains=f" {folded}"), then=2),
        default=3,
    )


def station_named(text: str) -> Station:
    """Find a station by its number, its name, or both. A name must be whole and unique: nothing is guessed."""
    return _with_code(text) or _by_name(text)


def station_or_none(text: str) -> Station | None:
    try:
        return station_named(text) if (text := tidy(text[:200])) else None
    except BadValue:
        return None


def stations_named(texts: Sequence[str], column: str) -> list[Station]:
    try:
        return _all_named(texts)
    except BadValue as error:
        raise Refused.because(error.message, column) from None


def stations_listed(text: str) -> list[Station]:
    """Find the stations on each line of a text. Commas and semicolons part them too, unless they are in a name."""
    texts: list[str] = []
    for line in text.splitlines():
        parts = re.split("[,;]", line)
        texts += [line] if len(parts) > 1 and _called(line) else parts
    return _all_named([each for each in map(tidy, texts) if each])


def code_to_filter_by(text: str) -> str:
    """Return the named station's code. A DSO keeps records of a station that has left it, so that code counts too."""
    if station := _with_code(text):
        return station.code
    if dso := current_viewer().dso_id:
        once_ours = Station._base_manager.filter(Q(dso=dso) | Q(changes__dso=dso), in_any_case("code", text))
        if code := once_ours.values_list("code", flat=True).first():
            return code
    return _by_name(text).code


def _all_named(texts: Sequence[str]) -> list[Station]:
    coded = filter_in(Station.objects.annotate(lowered=Lower("code")), "lowered", {text.lower() for text in texts})
    by_code = {station.key: station for station in coded}
    found = (by_code.get(text.casefold()) or station_named(text) for text in dict.fromkeys(texts))
    return list(dict.fromkeys(found))


def _with_code(text: str) -> Station | None:
    return Station.objects.filter(in_any_case("code", text)).first()


def _with_words(text: str) -> QuerySet[Station]:
    words = [word for word in map(fold, text.split()) if word][:_MOST_WORDS]
    return Station.objects.filter(*(Q(search_text__contains=word) for word in words) if words else [Q(pk__in=())])


def _called(text: str) -> list[Station]:
    """Return the stations with this whole name. What a suggestion fills in, number and name, is one station only."""
    alike = list(_with_words(text).only("code", "name").order_by("code"))
    suggested = [station for station in alike if str(station).casefold() == text.casefold()]
    return suggested or [station for station in alike if fold(text) in (fold(station.name), fold(str(station)))]


def _by_name(text: str) -> Station:
    called = _called(text)
    if len(called) == 1:
        return Station.objects.get(pk=called[0].pk)
    if candidates := called[:MOST_OFFERED] or suggestions(text):
        options = ", ".join(map(str, candidates))
        raise BadValue(say("Which station do you mean: {options}? Give its number.", options=options))
    raise BadValue(say("Station {code} is not known.", code=shorten(text)))
