"""From what someone types in a hurry to stations. Another party's station is refused as an unknown one is."""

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
    """Those that have every word, with the one whose number it is first."""
    text = tidy(text[:200])
    if not fold(text):
        return []
    exact = list(Station.objects.filter(code__iexact=text))
    others = _with_words(text).order_by("name", "code")[:SUGGESTIONS]
    return list(dict.fromkeys([*exact, *others]))[:SUGGESTIONS]


def stations_named(texts: Sequence[str], column: str) -> list[Station]:
    """Each by its number, its name, or both. A name must be whole and of one station: nothing is guessed."""
    lowered = Station.objects.annotate(lowered=Lower("code")).filter(lowered__in=[text.lower() for text in texts])
    by_code = {station.code.lower(): station for station in lowered}
    return [by_code.get(text.lower()) or _by_name(text, column) for text in texts]


def _with_words(text: str) -> QuerySet[Station]:
    found = Station.objects.all()
    for word in text.split()[:_WORDS]:
        found = found.filter(search_text__contains=fold(word))
    return found


def _by_name(text: str, column: str) -> Station:
    alike = list(_with_words(text).order_by("code")) if fold(text) else []
    exact = [station for station in alike if fold(text) in (fold(station.name), fold(str(station)))]
    if len(exact) == 1:
        return exact[0]
    if alike:
        options = ", ".join(map(str, (exact or alike)[:SUGGESTIONS]))
        raise Refused.because(say("Which station do you mean: {options}? Give its number.", options=options), column)
    raise Refused.because(say("Station {code} is not known.", code=shorten(text)), column)
