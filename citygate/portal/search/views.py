"""The page of results, and the suggestions under the search box."""

from collections.abc import Mapping
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from citygate.portal.search.finder import KIND_NAMES, PAGES, Found, Search
from citygate.portal.search.kinds import SUGGESTED
from common.faults import BadValue, Refused
from common.messages import say
from common.text import shorten, tidy
from core.ui.cells import url
from core.ui.fields import typed_style
from core.ui.i18n import get_translator
from formats.tables.kinds import Whole

_MOST_SUGGESTED = 9
_SUGGESTED_OF_A_KIND = 4
_PAGE = Whole(1, 10_000)


def asked_for(search: Search, query: Mapping[str, str]) -> tuple[list[Found], int]:
    """Return the first matches of every kind, or a page of one `kind`, with the page's number. Raises `Refused`."""
    if not (kind := tidy(query.get("kind", ""))):
        return search.everything(), 0
    if kind not in KIND_NAMES:
        raise Refused.because(say("“{value}” is not a kind of record.", value=shorten(kind)), "kind")
    try:
        number = _PAGE.read(query.get("page", ""), typed_style()) or 1
    except BadValue as error:
        raise Refused.because(error.message, "page") from None
    return search.page_of(kind, number), number


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    search = Search(request.GET.get("q", ""), get_translator())
    if not (request.GET.get("all") or request.GET.get("kind")) and (destination := search.destination()):
        return redirect(destination)
    try:
        (found, page), faults = asked_for(search, request.GET.dict()), []
    except Refused as refusal:
        found, page, faults = [], 0, [fault.message for fault in refusal.faults]
    context = {"searched": search.terms.text, "found": found, "page": page, "faults": faults}
    return render(request, "citygate/portal/search.html", context, status=400 if faults else 200)


@require_safe
def suggestions(request: HttpRequest) -> JsonResponse:
    """Answer with the best pages and records of the main kinds, and last with the way to all results."""
    words = get_translator()
    search = Search(request.GET.get("q", ""), words)
    found = search.first_of(SUGGESTED)
    best = [
        {"label": match.title, "detail": match.detail if each.kind == PAGES else each.label, "url": match.url}
        for each in found
        for match in each.matches[: _SUGGESTED_OF_A_KIND if len(found) > 1 else None]
    ]
    everything = f"{url('search')}?{urlencode({'q': search.terms.text, 'all': 1})}"
    return JsonResponse(
        {"suggestions": [*best[:_MOST_SUGGESTED], {"label": words(say("All results")), "url": everything}]}
    )
