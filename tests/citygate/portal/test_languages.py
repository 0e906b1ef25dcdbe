"""No page shows English in Dutch or French, also where a text was never marked for translation.

Once the users' own data is taken out, every word must be one that the language's catalogues use.
"""

import gettext
import re
from functools import cache
from html.parser import HTMLParser
from itertools import product
from pathlib import Path

import django
import pytest
from babel.dates import get_day_names, get_month_names
from django.db import models
from django.utils.safestring import SafeString

from common.messages import LANGUAGES
from core.scope import unscoped
from tests.sweeps.leaks import project_models
from tests.sweeps.routes import populate
from tests.tour import ADMIN, Tour, page_patterns, page_urls
from tools import catalogues

WORD = re.compile(r"[^\W\d_]{2,}")
PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)\w")
UNREAD = re.compile(r'<wbr>|<(script|code)\b.*?</\1>|<label for="id_shown_version">.*?</label>', re.S)
# A code, a serial number or an address.
CODE = re.compile(r"\S*[\d@]\S*|-[A-Z]{2,}")
SAME_IN_ALL = {"citygate", "eur", "imp", "vcard", *(name.lower() for pair in LANGUAGES.items() for name in pair)}
# The market's own names for its messages, segments, categories and regimes.
SAME_IN_ALL |= {"clientswitch", "productionswitch", "feedback", "emv", "rmv", "opt", "out", "deliverydown"}
SAME_IN_ALL |= {"ggv", "gin", "gis", "gkv", "gmn", "gxx"}
# Django admin shows these rows with names as they are in the database.
RAW = re.compile(r"/admin/(parties/auditentry|exchange/inboxfile|proposals/proposal)/\d+/change/")

pytestmark = pytest.mark.any_database


class Texts(HTMLParser):
    """What a person reads or hears on a page."""

    def __init__(self, response):
        super().__init__()
        self.found = []
        self.feed(UNREAD.sub("", response.content.decode()))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        names = ["alt", "title", "placeholder", "aria-label", "data-label", "data-too-large"]
        self.found += [given.get(name) or "" for name in names + ["value"] * (given.get("type") == "submit")]

    def handle_data(self, data):
        self.found.append(data)


def words_of(text):
    return set(WORD.findall(text.lower()))


@cache
def vocabulary(language):
    texts = [message.string for message in catalogues.read(language) if message.id]
    for part in ("conf", "contrib/admin", "contrib/auth"):
        theirs = gettext.translation("django", Path(django.__file__).parent / part / "locale", [language])
        texts += [text for key, text in theirs._catalog.items() if key]
    for names in (get_month_names, get_day_names):
        texts += [name for width in ("wide", "abbreviated") for name in names(width, locale=language).values()]
    return words_of(PLACEHOLDER.sub(" ", " ".join(texts))) | SAME_IN_ALL


def users_data():
    """Finds any stored free text. A bare word in small letters is the portal's own key, which no page may show."""
    values = set()
    with unscoped():
        for model in project_models():
            for field in model._meta.fields:
                if isinstance(field, models.CharField | models.TextField) and not field.choices:
                    values.update(model.objects.values_list(field.name, flat=True))
    lines = {line.strip() for value in values if value for line in value.splitlines()}
    free = [line for line in lines if WORD.search(line) and not re.fullmatch(r"[a-z_]+", line)]
    return re.compile("|".join(map(re.escape, sorted(free, key=len, reverse=True))))


def foreign_words(response, language, data):
    known = vocabulary(language)
    doubtful = (text for text in set(Texts(response).found) if words_of(text) - known)
    return {word for text in doubtful for word in words_of(CODE.sub(" ", data.sub(" ", text))) - known}


def states_of(visit):
    """The page, and its form sent in empty."""
    yield visit.response
    if answer := visit.sent_in_empty():
        yield answer


def untranslated(tour, urls):
    """Return each foreign word with a page that shows it, and the number of pages opened."""
    data, found, opened = users_data(), {}, set()
    for url in urls:
        for language in catalogues.TRANSLATED:
            for visit in tour.visits(url, language):
                opened.add(url)
                for state in states_of(visit):
                    found |= dict.fromkeys(foreign_words(state, language, data), str(visit))
    return found, len(opened)


def test_no_page_shows_english(fleet):
    populate("NOORD")
    tour = Tour()
    found, opened = untranslated(tour, tour.and_linked(url for url in page_urls() if not RAW.match(url)))
    assert not found, "\n".join(f"“{word}” on {page}" for word, page in found.items())
    assert opened > 250


def test_nor_does_an_empty_list_or_a_refusal(empty):
    tour, data = Tour([ADMIN]), users_data()
    urls = [f"/{each}" for each in page_patterns() if "<" not in each and not each.startswith("admin/")]
    for url, language in product([*urls, "/no-such-page/"], catalogues.TRANSLATED):
        visit = tour.open(url, ADMIN, language)
        if visit.response.get("Content-Type", "").startswith("text/html"):
            assert foreign_words(visit.response, visit.language, data) == set(), str(visit)


@pytest.mark.parametrize("language", catalogues.TRANSLATED)
def test_a_text_that_was_never_marked_is_found(fleet, monkeypatch, language):
    unmarked = SafeString('<a href="/" aria-label="Go back">Chênée is overdue</a>')
    monkeypatch.setattr("citygate.portal.context_processors.navigation", lambda *_: {"daily": unmarked})
    response = Tour([ADMIN]).open("/stations/", ADMIN, language).response
    assert "overdue" in (found := foreign_words(response, language, users_data()))
    assert "go" in found
    assert "chênée" not in found
