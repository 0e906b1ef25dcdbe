"""Finding stations from what someone types in a hurry. Another party's station is refused like an unknown one."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.db.models.functions import Lower

from common.faults import Refused
from common.messages import say
from common.text import fold, shorten, tidy
from stations.models import Station

SUGGESTIONS = 8
_WORDS = 8


def suggestions(text: str) -> list[Station]:
    """Return the stations that match every word. One whose number is the text comes first."""
    text = tidy(text[:200])
    if not fold(text):
        return []
    exact = list(Station.objects.filter(code__iexact=text))
    others = _with_words(text).order_by("name", "code")[:SUGGESTIONS]
    return list(dict.fromkeys([*exact, *others]))[:SUGGESTIONS]


def stations_named(texts: Sequence[str], column: str) -> list[Station]:
    """Find each station by its number, its name, or both. A name must be whole and unique: nothing is guessed."""
    lowered = Station.objects.annotate(lowered=Lower("code")).filter(lowered__in=[text.lower() for text in texts])
    by_code = {station.code.lower(): station for station in lowered}
    return [by_code.get(text.lower()) or _by_name(text, column) for text in texts]


def _with_words(text: str) -> QuerySet[Station]:
    stations = Station.objects.all()
    for word in text.split()[:_WORDS]:
        stations = stations.filter(search_text__contains=fold(word))
    return stations


def _by_name(text: str, column: str) -> Station:
    alike = list(_with_words(text).order_by("code")) if fold(text) else []
    exact = [station for station in alike if fold(text) in (fold(station.name), fold(str(station)))]
    if len(exact) == 1:
        return exact[0]
    if alike:
        options = ", ".join(map(str, (exact or alike)[:SUGGESTIONS]))
        raise Refused.because(say("Which station do you mean: {options}? Give its number.", options=options), column)
    raise Refused.because(say("Station {code} is not known.", code=shorten(text)), column)
