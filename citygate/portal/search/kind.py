"""How a kind of record is matched, and how a match is shown."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Case, Q, QuerySet, When

from citygate.portal.search.terms import Terms
from common.messages import Message, Translator
from common.text import fold, shorten
from core.rough_dates import SUFFIX
from core.ui.i18n import display_value
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Choices

_PERIOD = re.compile(r"(19|20)\d\d(-\d\d){0,2}")
# A shorter word would occur in a hash by chance.
_HASH = re.compile(r"[0-9a-f]{8,64}")
_NUMBER = re.compile(r"#?([0-9]{1,9})")


@dataclass(frozen=True)
class Kind:
    """A kind of record. Its fields are ORM lookups, with spaces between them.

    It is searched only for those who may open the page `listed_in`, and `where` repeats what that list leaves out.
    `shows` has the fields of a match's title, a `|`, and those of its details. `link` may read these and `reads`.

    Each word must be in one of the `keys` or `texts`, name a station, meter or instrument that the record is `about`,
    or start its `period`. A key identifies a record, so a match on a whole key comes first, as does one on the number
    of a record that is `numbered`.
    """

    name: str
    label: Message
    model: Any
    listed_in: str
    shows: str
    link: Callable[[Row], str]
    keys: str = ""
    texts: str = ""
    about: str = ""
    period: str = ""
    numbered: str = ""
    reads: str = ""
    order: str = "-pk"
    where: Callable[[], Q] | None = None
    finish: Callable[[list[Row]], None] | None = None
    labels: Mapping[str, Choices] = field(default_factory=dict)
    rank: Callable[[str], Case] | None = None
    # Whether the list's own search takes the same words, so that the link to it can carry them.
    list_takes_words: bool = False

    def rows(self, terms: Terms, part: slice) -> list[Row]:
        """Return a part of the matches, the best first. A word that no field could hold saves the query."""
        words = terms.words_for(self.label)
        conditions = [self._holding(word, terms) for word in words]
        if not conditions or not all(conditions):
            return []
        found: QuerySet = self._source.queryset().filter(*conditions)
        if self.order.startswith("-date"):
            # Matching before sorting keeps the database from reading every row by date. The subquery has the scope.
            found = self.model._base_manager.filter(pk__in=found.values("pk"))
        return self._source.named(self._source.tuples(found.order_by(*self._best_first(" ".join(words))))[part])

    def _holding(self, word: str, terms: Terms) -> Q:
        options: list[tuple[str, Any]] = []
        for path in (*self.keys.split(), *self.texts.split()):
            if path.endswith("search_text"):
                options.append((f"{path}__contains", fold(word) or word))
            elif path != "sha256":
                options.append((f"{path}__icontains", word))
            elif _HASH.fullmatch(word.lower()):
                options.append(("sha256__startswith", word.lower()))
        for path in self.about.split():
            if (ids := terms.ids_of(_field(self.model, path.split("__")).related_model, word)) is not None:
                options.append((f"{path}__in", ids))
        if self.period and _PERIOD.fullmatch(word):
            options.append((f"{self.period}__startswith", word))
        if self.numbered and (number := _NUMBER.fullmatch(word)):
            options.append((self.numbered, int(number[1])))
        return Q(*options, _connector=Q.OR)

    def _best_first(self, text: str) -> list[Any]:
        if self.rank:
            return [self.rank(text), *self.order.split()]
        whole: list[tuple[str, Any]] = [(f"{key}__iexact", text) for key in self.keys.split()]
        if self.numbered and (number := _NUMBER.fullmatch(text)):
            whole.append((self.numbered, int(number[1])))
        first = [Case(When(Q(*whole, _connector=Q.OR), then=0), default=1)] if whole else []
        return [*first, *self.order.split()]

    def keys_of(self, row: Row) -> list[str]:
        number = [f"#{row[self.numbered]}"] if self.numbered else []
        return [*(row[key].casefold() for key in self.keys.split() if row[key]), *number]

    def describe(self, row: Row, words: Translator) -> tuple[str, str]:
        """Return a match's title and its details."""

        def shown(paths: str) -> list[str]:
            return [shorten(text, 100) for path in paths.split() if (text := self._text(path, row[path], words))]

        title, _bar, details = self.shows.partition("|")
        return " ".join(shown(title)) or words(self.label), " · ".join(shown(details))

    def _text(self, path: str, value: Any, words: Translator) -> str:
        if path == self.numbered:
            return f"#{value}"
        if isinstance(value, bool):
            return str(self._fields[path].verbose_name) if value else ""
        if isinstance(value, date) and path.endswith("month"):
            return f"{value:%Y-%m}"
        labels = self.labels.get(path) or dict(self._fields[path].flatchoices)
        return display_value(labels.get(value, value), words)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return {path: _field(self.model, path.split("__")) for path in self.shows.replace("|", " ").split()}

    @cached_property
    def _source(self) -> RowSource:
        precisions = [path + SUFFIX for path, each in self._fields.items() if hasattr(each.model, each.name + SUFFIX)]
        paths = same("pk", *self._fields, *precisions, *self.keys.split(), *self.reads.split())
        return RowSource(self.model, paths, where=self.where, finish=self.finish)


def _field(model: Any, names: Sequence[str]) -> Any:
    found = model._meta.get_field(names[0])
    return _field(found.related_model, names[1:]) if names[1:] else found
