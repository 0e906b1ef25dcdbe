"""The page that works without a connection, and the service worker that keeps it. Neither holds a user's data."""

import hashlib
import json
from datetime import datetime
from functools import cache
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import SafeString

from common.messages import Translator
from common.resources import STATIC
from compliance.field import forms
from compliance.field.texts import TEXTS
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from core.ui.cells import url

_KEPT = (
    "citygate.css",
    "dark.css",
    "citygate.js",
    "search.css",
    "suggest.js",
    "theme.js",
    "icon.svg",
    "field/*",
    "vendor/idb/*.js",
    "vendor/big/*.mjs",
)


def page_context(words: Translator, now: datetime | None = None) -> dict[str, Any]:
    return {
        "forms": _blank_forms(words.language),
        "settings": {"now": now} | _settings(words),
        "language": words.language,
    }


@cache
def _blank_forms(language: str) -> SafeString:
    """Return the forms' templates. They follow from the columns alone, and are slow to render."""
    with translation.override(language):
        context = {"forms": list(map(forms.laid_out, forms.FORMS)), "most_photos": forms.MOST_PHOTOS}
        return render_to_string("compliance/field/forms.html", context)


@cache
def _settings(words: Translator) -> dict[str, Any]:
    return {
        "texts": {name: words(message) for name, message in TEXTS.items()},
        "figures": {name: forms.figures_in(name) for name in forms.FORMS},
        "decimal_mark": words.decimal_mark,
        "series_limit": SERIES_LIMIT_PERCENT,
        "most_photos": forms.MOST_PHOTOS,
        "map": url("map"),
    }


@cache
def offline_page(language: str) -> str:
    with translation.override(language):
        return render_to_string("compliance/field/offline.html", page_context(Translator(language, local=True)))


@cache
def service_worker(language: str) -> str:
    """Return the worker's script. It changes with the language and with any file that it keeps, which renews it."""
    files = sorted(path for pattern in _KEPT for path in STATIC.glob(pattern))
    release = hashlib.sha256(offline_page(language).encode())
    for path in files:
        release.update(path.read_bytes())
    settings = {
        "release": release.hexdigest()[:16],
        "page": url("my-day-offline"),
        "files": [f"/static/{path.relative_to(STATIC).as_posix()}" for path in files],
    }
    return f'import {{ serve }} from "/static/field/worker.js";\n\nserve({json.dumps(settings)});\n'
