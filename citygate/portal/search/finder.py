"""A search: its matches by kind, and the one address that it may lead to at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from citygate.portal.navigation.menu import Place, places_open_to
from citygate.portal.navigation.tree import Audience
from citygate.portal.search.kind import Kind
from citygate.portal.search.kinds import IDENTIFIED, KINDS, STATIONS
from citygate.portal.search.terms import Terms, spellings
from common.messages import Translator, say
from common.text import fold
from core.scope import current_viewer
from core.ui.cells import url
from market.switches import switched_on

PAGES = "pages"
KIND_NAMES = (PAGES, *(kind.name for kind in KINDS))
_FIRST = slice(0, 6)
_PAGE_SIZE = 50


@dataclass(frozen=True)
class Match:
    """`keys` are the texts that identify it. It `is_exact` if the search is one of them."""

    title: str
    detail: str
    url: str
    keys: Sequence[str]
    is_exact: bool


@dataclass(frozen=True)
class Found:
    """The matches of one kind."""

    kind: str
    label: str
    matches: Sequence[Match]
    has_more: bool
    list_url: str | None = None


class Search:
    def __init__(self, typed: str, words: Translator) -> None:
        self.terms, self.words = Terms(typed, words), words
        self._first: dict[str, Found] = {}

    def everything(self) -> list[Found]:
        return self.first_of(KINDS)

    def first_of(self, kinds: Iterable[Kind]) -> list[Found]:
        """Return the first matches among the pages and of each kind. Kinds with an exact match come first."""
        groups = [self._pages(_FIRST), *(self._first_of(kind) for kind in kinds if self._is_open(kind))]
        return sorted((each for each in groups if each.matches), key=lambda each: not each.matches[0].is_exact)

    def page_of(self, name: str, number: int) -> list[Found]:
        part = slice((number - 1) * _PAGE_SIZE, number * _PAGE_SIZE)
        groups = [self._pages(part)] if name == PAGES else []
        groups += [self._records(kind, part) for kind in KINDS if kind.name == name and self._is_open(kind)]
        return [each for each in groups if each.matches]

    def destination(self) -> str | None:
        """Return the address that the text can only mean, asking no more than it takes to know.

        A station's incidents and checks match its name too, and do not count against it.
        """
        text, stations = self.terms.text, self._first_of(STATIONS).matches
        # Each word of "Aye 2" is in many a station, with its number and its EAN. Only those with the phrase count.
        namesakes = sum(fold(text) in fold(station.title) for station in stations)
        for station in stations:
            code = station.keys[0]
            is_whole_name = fold(station.title) == fold(code) + fold(text) and namesakes == 1
            if is_whole_name or text.casefold() in (code, station.title.casefold()):
                return station.url
        identified = [match for each in self.first_of(IDENTIFIED) for match in each.matches]
        if exact := [match for match in identified if match.is_exact]:
            return _only_address(exact)
        if len(stations) == 1:
            rivals = (match for match in identified if any(text.casefold() in key for key in match.keys))
            return _only_address([*stations, *rivals])
        return _only_address(match for each in self.everything() for match in each.matches)

    @cached_property
    def _places(self) -> dict[str, Place]:
        return {place.page.name: place for place in places_open_to(Audience.of(current_viewer(), switched_on()))}

    @cached_property
    def _ranked_places(self) -> list[tuple[int, Place]]:
        typed = [fold(word) for word in self.terms.words]
        ranked = [(rank, place) for place in self._places.values() if (rank := self._rank(place, typed)) is not None]
        return sorted(ranked, key=lambda each: each[0])

    def _is_open(self, kind: Kind) -> bool:
        return kind.listed_in in self._places

    def _first_of(self, kind: Kind) -> Found:
        if kind.name not in self._first:
            self._first[kind.name] = self._records(kind, _FIRST)
        return self._first[kind.name]

    def _records(self, kind: Kind, part: slice) -> Found:
        size, asked = part.stop - part.start, " ".join(self.terms.words_for(kind.label))
        rows = kind.rows(self.terms, slice(part.start, part.stop + 1))
        matches = []
        for row in rows[:size]:
            keys = kind.keys_of(row)
            matches.append(Match(*kind.describe(row, self.words), kind.link(row), keys, asked.casefold() in keys))
        query = f"?{urlencode({'q': asked})}" if kind.list_takes_words else ""
        return Found(kind.name, self.words(kind.label), matches, len(rows) > size, url(kind.listed_in) + query)

    def _pages(self, part: slice) -> Found:
        ranked = self._ranked_places
        matches = [
            Match(self.words(place.page.label), self._trail(place), place.page.address, (), rank == 0)
            for rank, place in ranked[part]
        ]
        return Found(PAGES, self.words(say("Pages")), matches, len(ranked) > part.stop)

    def _trail(self, place: Place) -> str:
        return " / ".join(self.words(group.label) for group in place.trail)

    def _rank(self, place: Place, typed: Sequence[str]) -> int | None:
        """Rank a page: its whole label, then words that start the label's, then words within it or its trail."""
        label = spellings(place.page.label, self.words)
        own = ["".join(spelling) for spelling in label]
        trail = ["".join(spelling) for group in place.trail for spelling in spellings(group.label, self.words)]
        if not typed or not all(any(word in text for text in (*own, *trail)) for word in typed):
            return None
        if "".join(typed) in own:
            return 0
        if all(any(each.startswith(word) for spelling in label for each in spelling) for word in typed):
            return 1
        return 2 if all(any(word in text for text in own) for word in typed) else 3


def _only_address(matches: Iterable[Match]) -> str | None:
    addresses = {match.url for match in matches}
    return addresses.pop() if len(addresses) == 1 else None
