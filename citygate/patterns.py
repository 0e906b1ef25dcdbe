"""Settings that are regular expressions, checked at start-up."""

import re

from django.core.exceptions import ImproperlyConfigured


def pattern(name: str, text: str) -> str:
    try:
        matches_anything = text and re.search(text, "") and re.search(text, "\0")
    except re.error as error:
        raise ImproperlyConfigured(f"{name} is not a regular expression: {error}.") from None
    if matches_anything:
        raise ImproperlyConfigured(f"{name} would match any answer.")
    return text
