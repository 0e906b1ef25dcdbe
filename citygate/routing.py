"""Django tries a URL against one pattern after another. With hundreds of them, that takes as long as a few queries."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.urls import URLPattern, URLResolver, include, path
from django.urls.resolvers import RoutePattern


def nested(entries: Iterable[URLPattern | URLResolver]) -> list[URLPattern | URLResolver]:
    """Return the same routes under their first segment, so that one comparison rules out all that share it.

    Routes with the same first segment keep their order, and those without a literal one come last. It takes only
    what `path()` made, and no `include()` with a namespace or arguments.
    """
    groups: dict[str, list[Any]] = {}
    others: list[Any] = []
    for route, entry in _flattened(entries, ""):
        segment, slash, rest = route.partition("/")
        is_literal = slash and "<" not in segment
        target = groups.setdefault(f"{segment}/", []) if is_literal else others
        target.append(_at(rest if is_literal else route, entry))
    return [*(path(segment, include(routes)) for segment, routes in groups.items()), *others]


def _flattened(entries: Iterable[Any], prefix: str) -> Iterator[tuple[str, URLPattern]]:
    for entry in entries:
        is_include = isinstance(entry, URLResolver)
        if not isinstance(entry.pattern, RoutePattern) or (is_include and (entry.namespace or entry.default_kwargs)):
            raise ImproperlyConfigured(f"The route {prefix}{entry.pattern} cannot be nested. List it beside nested().")
        if is_include:
            yield from _flattened(entry.url_patterns, f"{prefix}{entry.pattern}")
        else:
            yield f"{prefix}{entry.pattern}", entry


def _at(route: str, entry: URLPattern) -> URLPattern:
    return path(route, entry.callback, entry.default_args, name=entry.name)
