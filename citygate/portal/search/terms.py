"""The words of a search, and the stations, meters and instruments that each of them names."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from django.db.models import Q, QuerySet

from common.messages import Message, Translator
from common.text import fold, tidy
from stations.models import Station

_LONGEST_TEXT = 200
_MOST_WORDS = 8
# More ids than these stay in the database, as a subquery.
_MOST_IDS = 100
_SHORTEST_KIND = 4

Ids = Sequence[int] | QuerySet | None


class Terms:
    """What was typed. What a word names is looked up once, in the viewer's scope, for all kinds."""

    def __init__(self, typed: str, translator: Translator) -> None:
        self.text = tidy(typed[:_LONGEST_TEXT])
        self.words = [word for word in self.text.split() if fold(word)][:_MOST_WORDS]
        self.translator = translator
        self._ids: dict[tuple[Any, str], Ids] = {}

    def words_for(self, label: Message) -> list[str]:
        """Leave out the words that name this kind of record, so that "incident Aye" finds the incidents at Aye."""
        names = [name for spelling in spellings(label, self.translator) for name in spelling]

        def names_the_kind(word: str) -> bool:
            return len(word) >= _SHORTEST_KIND and any(name.startswith(word) for name in names)

        return [word for word in self.words if not names_the_kind(fold(word))] or self.words

    def ids_of(self, model: Any, word: str) -> Ids:
        """Return the stations, meters or instruments that a word names, or None if there are none."""
        if (model, word) not in self._ids:
            named = Q(search_text__contains=fold(word)) if model is Station else Q(serial__icontains=word)
            self._ids[model, word] = _ids(model.objects.filter(named))
        return self._ids[model, word]


@lru_cache(maxsize=2048)
def spellings(label: Message, translator: Translator) -> tuple[tuple[str, ...], ...]:
    """Return a label's folded words, in the reader's language and in English."""
    return tuple(tuple(map(fold, text.split())) for text in (translator(label), str(label)))


def _ids(rows: QuerySet) -> Ids:
    ids = list(rows.values_list("pk", flat=True)[: _MOST_IDS + 1])
    return rows.values("pk") if len(ids) > _MOST_IDS else ids or None
