from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from citygate.portal.glossary.terms import TERMS
from common.text import fold
from core.ui.i18n import get_translator


@require_safe
def glossary(request: HttpRequest) -> HttpResponse:
    """List the terms that `?terms=` names in that order, or else all of them by the reader's alphabet."""
    words = get_translator()
    asked = [key for key in dict.fromkeys(request.GET.get("terms", "").split(",")) if key in TERMS]
    keys = asked or sorted(TERMS, key=lambda key: fold(words(TERMS[key].name)))
    terms = [(key, *map(words, TERMS[key])) for key in keys]
    return render(request, "citygate/portal/glossary.html", {"terms": terms, "is_narrowed": bool(asked)})
