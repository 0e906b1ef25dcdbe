"""Search, filters and order, read from a query string. They work on a queryset and on rows in memory alike."""

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from itertools import chain
from typing import Any

from django.db import models

from common.dates import iso_date, midnight, next_midnight, today
from common.faults import BadValue, Fault, Place
from common.messages import Message, say
from common.text import fold, shorten, tidy
from core.ui.rows import Calculated, QueryRows, Row, RowSource, UnionRows
from core.ui.station_fields import station_filter
from formats.tables.identifiers import StationCode
from formats.tables.kinds import Choice, Date, Whole, YesNo
from formats.tables.schema import Column
from formats.tables.style import Style

# A label is a message, or text, which may be lazily translated.
Choices = Mapping[Any, Any]

_IN_MEMORY: dict[str, Callable[[Any, Any], bool]] = {
    "exact": operator.eq,
    "gte": operator.ge,
    "lte": operator.le,
    "in": lambda value, options: value in options,
}
_SEARCH_WORDS = 8


@dataclass(frozen=True)
class Filter:
    """A filter: `?name=value` keeps the rows whose `field` has that value. With fixed `choices`, `a,b` means either.

    `convert` turns the parsed value into the field's. A `hidden` filter is set by a link, and has no control.
    """

    name: str
    label: Message
    field: str = ""
    lookup: str = "exact"
    choices: Choices | Callable[[], Choices] | None = None
    parse: Callable[[str], Any] = str
    convert: Callable[[Any], Any] = lambda value: value
    hidden: bool = False
    default: str = ""
    # Gives the choices that are not offered at the moment.
    withheld: Callable[[], Collection[Any]] = tuple
    # The view has applied it already. It is checked and has its control, but adds no condition.
    applied: bool = False

    def offered(self) -> Choices:
        choices, withheld = self.choices() if callable(self.choices) else self.choices or {}, self.withheld()
        return {key: label for key, label in choices.items() if key not in withheld} if withheld else choices

    @classmethod
    def on(cls, column: Column, **changes: Any) -> "Filter":
        kind = column.kind
        settings: dict[str, Any] = {"name": column.name, "label": column.label}
        if isinstance(kind, YesNo):
            settings |= {"choices": {"yes": kind.labels[True], "no": kind.labels[False]}, "parse": yes_or_no}
        elif isinstance(kind, Choice):
            settings["choices"] = kind.labels
        elif isinstance(kind, Date):
            settings["parse"] = iso_date
        elif isinstance(kind, Whole):
            settings["parse"] = whole_number
        elif isinstance(kind, StationCode):
            settings["parse"] = station_filter
        return cls(**settings | changes)

    @classmethod
    def period(cls, name: str) -> tuple["Filter", "Filter"]:
        return (
            cls(f"{name}_from", say("From"), name, "gte", parse=iso_date),
            cls(f"{name}_to", say("Until"), name, "lte", parse=iso_date),
        )

    @classmethod
    def days(cls, first: str, last: str = "") -> tuple["Filter", "Filter"]:
        """Make a pair of filters for rows that overlap a range of Belgian days. A row lasts from `first` to `last`."""
        return (
            cls("from", say("From"), last or first, "gte", parse=iso_date, convert=midnight),
            cls("to", say("Until"), first, "lt", parse=iso_date, convert=next_midnight),
        )

    def condition(self, text: str) -> tuple[str, str, Any]:
        if isinstance(self.choices, Mapping) and self.parse is str:
            if unknown := set(text.split(",")) - self.choices.keys():
                options = ", ".join(self.choices)
                raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(min(unknown)), options=options))
            return self.field or self.name, "in", text.split(",")
        return self.field or self.name, self.lookup, self.convert(self.parse(text))


def yes_or_no(text: str) -> bool:
    return bool(YesNo().parse(text, Style(today(), typed=True)))


def whole_number(text: str) -> int:
    return Whole(0, 10**9).parse(text, Style(today(), typed=True))


@dataclass(slots=True)
class Selection:
    """The search words, filters and order that a request asks for.

    A name in `search` that ends in `search_text` holds folded text, and so matches without accents.
    """

    search: Sequence[str] = ()
    words: list[str] = field(default_factory=list)
    conditions: list[tuple[str, str, Any]] = field(default_factory=list)
    sort: str = ""
    descending: bool = False
    faults: list[Fault] = field(default_factory=list)

    @classmethod
    def read(
        cls, query: Mapping[str, Any], filters: Sequence[Filter], search: Sequence[str], sortable: Mapping[str, str]
    ) -> "Selection":
        """Read a query string. `sortable` maps each name that `?sort=` takes to the field to sort by."""
        selection = cls(search, tidy(query.get("q", "")[:200]).split()[:_SEARCH_WORDS] if search else [])
        for each in filters:
            if text := tidy(query.get(each.name, "")) or each.default:
                try:
                    condition = each.condition(text)
                    selection.conditions += [] if each.applied else [condition]
                except BadValue as error:
                    selection.faults.append(Fault(error.message, Place(column=each.name)))
        if sort := query.get("sort", ""):
            selection.sort, selection.descending = sortable.get(sort.removeprefix("-"), ""), sort.startswith("-")
            if not selection.sort:
                message = say(
                    "“{value}” is not one of: {options}.", value=shorten(tidy(sort)), options=", ".join(sortable)
                )
                selection.faults.append(Fault(message, Place(column="sort")))
        return selection

    def of_source(self, source: RowSource) -> QueryRows:
        order = self._order(source)
        deferred = not source.where and not self._uses_annotations(source, order)
        rows = self._narrowed(source, (source.but(annotations=None) if deferred else source).queryset())
        lookups = dict(self._lookups(source))
        is_all = not self.words and len(lookups) == len(self.conditions)
        return QueryRows(source, rows.order_by(*order), order, deferred, lookups if is_all else None)

    def _lookups(self, source: RowSource) -> list[tuple[str, Any]]:
        return [(f"{_path(source, name)}__{lookup}", value) for name, lookup, value in self.conditions]

    def _uses_annotations(self, source: RowSource, order: Sequence[Any]) -> bool:
        named = (*(name for name, *_rest in self.conditions), *(self.search if self.words else ()))
        lookups = (*(_path(source, name) for name in named), *_lookups_in(order))
        # An annotation cannot have the name of a field, so a lookup that starts with no field must start with one.
        return bool(source.annotations) and any(
            each.partition("__")[0] not in _fields(source.model) for each in lookups
        )

    def of_sources(self, source: RowSource, others: Sequence[RowSource]) -> UnionRows:
        unsorted = replace(self, sort="")
        return UnionRows(self.of_source(source), [unsorted.of_source(each.but(order=())) for each in others])

    def of_calculated(self, rows: Calculated) -> Calculated:
        """Apply the selection to calculated rows. They are all calculated only if it narrows or sorts them."""
        return self.of_rows(rows[:]) if self.words or self.conditions or self.sort else rows

    def _narrowed(self, source: RowSource, rows: models.QuerySet) -> models.QuerySet:
        conditions = [models.Q(lookup) for lookup in self._lookups(source)]
        for word in self.words:
            matches = (
                models.Q(**{f"{_path(source, name)}__contains": fold(word) or word})
                if name.endswith("search_text")
                else models.Q(**{f"{_path(source, name)}__icontains": word})
                for name in self.search
            )
            conditions.append(reduce(operator.or_, matches))
        return rows.filter(*conditions) if conditions else rows

    def _order(self, source: RowSource) -> tuple[Any, ...]:
        if not self.sort:
            return source.order
        key = models.F(_path(source, self.sort))
        return key.desc(nulls_last=True) if self.descending else key.asc(nulls_last=True), *source.order

    def of_rows(self, rows: list[Row]) -> list[Row]:
        """Apply the selection to rows in memory, which are in their default order."""
        for name, lookup, value in self.conditions:
            rows = [row for row in rows if row[name] is not None and _IN_MEMORY[lookup](row[name], value)]
        for word in self.words:
            rows = [row for row in rows if any(_contains(name, row[name] or "", word) for name in self.search)]
        if not self.sort:
            return rows
        filled = (row for row in rows if row[self.sort] is not None)
        ordered = sorted(filled, key=operator.itemgetter(self.sort), reverse=self.descending)
        return ordered + [row for row in rows if row[self.sort] is None]


@cache
def _fields(model: Any) -> frozenset[str]:
    names = ((each.name, getattr(each, "attname", each.name)) for each in model._meta.get_fields())
    return frozenset({"pk", *chain.from_iterable(names)})


def _path(source: RowSource, name: str) -> str:
    found = source.paths.get(name, name)
    return found if isinstance(found, str) else found.get_source_expressions()[0].name


def _lookups_in(order: Iterable[Any]) -> Iterator[str]:
    for key in order:
        if isinstance(key, str):
            yield key.removeprefix("-")
        elif isinstance(key, models.F):
            yield key.name  # type: ignore[attr-defined]
        elif key is not None:
            yield from _lookups_in(key.get_source_expressions())


def _contains(name: str, text: str, word: str) -> bool:
    return (fold(word) or word) in text if name.endswith("search_text") else word.casefold() in text.casefold()
