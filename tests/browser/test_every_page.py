"""Every page fits both screens. Axe goes over each with markup that no earlier one had, and Tab over new controls.

Both do so on a phone; on a wide screen axe only repeats what depends on the layout.
Roles and languages take turns. With EVERY_ROLE=1 all is checked as each role in each language, which takes hours.
"""

import re
from pathlib import Path

import pytest

from common.messages import LANGUAGES
from tests import world
from tests.browser import checks
from tests.sweeps.routes import populate
from tests.tour import ADMIN, IN_FULL, Tour, page_urls

pytestmark = pytest.mark.browser

WIDE, PHONE = 1280, 360
SWAP = Path(__file__).with_name("swap.js").read_text("utf-8")
# Opens what is folded. Gives the kinds of element, by tag, type and class, and the kinds of control in each part.
MARKUP = """() => {
    document.querySelectorAll('main details').forEach(each => each.open = true);
    const all = selector => [...document.body.querySelectorAll(selector)];
    const kind = each => [each.tagName, each.getAttribute('type'), each.getAttribute('class')].join(' ');
    const controls = all('a, button, input:not([type=hidden]), select, textarea, summary, [tabindex]');
    const placed = each => `${each.closest('form, table, nav, svg, details')?.tagName} > ${kind(each)}`;
    return [all('*').map(kind), controls.map(placed)].map(kinds => [...new Set(kinds)]);
}"""
RUNS_A_SCRIPT = re.compile(r'<script(?! src="/static/citygate\.js")|id="preview"')
# Django admin builds the pages of all models alike. These have a filter, a form, a relation and a mere view.
OTHER_MODELS = re.compile(r"/admin/(?!$|contacts/contact/|stations/station/\d+/change/)")


class Inspector:
    """A page that runs a script is opened in one tab. The others are swapped into a second."""

    def __init__(self, page):
        self.problems, self.opened, self.by_axe, self.by_keyboard = {}, 0, 0, 0
        self._live, self._still = page, page.context.new_page()
        self._home, self._known = page.url, set()
        self._still.goto(self._home)

    def open(self, visit):
        self.opened += 1
        html = visit.response.content.decode()
        page = self._navigated(visit) if RUNS_A_SCRIPT.search(html) else self._showing(html)
        if self._inspect(page, str(visit)) and (answer := visit.sent_in_empty()):
            self._inspect(self._showing(answer.content.decode()), f"{visit}, sent in empty")

    def _showing(self, html):
        self._still.evaluate(SWAP, html)
        return self._still

    def _navigated(self, visit):
        page, cookies = self._live, visit.client.cookies.values()
        page.context.clear_cookies()
        page.context.add_cookies([{"name": each.key, "value": each.value, "url": self._home} for each in cookies])
        page.goto(visit.url, wait_until="networkidle" if b'id="preview"' in visit.response.content else "load")
        if page.locator(".drawing").count():
            page.locator(".drawing canvas").wait_for()
        return page

    def _inspect(self, page, name):
        """Whether its markup was new. The frame is the same everywhere, so it is checked in depth only at first."""
        elements, controls = map(set, page.evaluate(MARKUP))
        floats = page is self._live and page.locator(".preview .verdict").count() > 0  # and can hide the focus
        new_controls = IN_FULL or floats or not controls <= self._known
        is_new = new_controls or not elements <= self._known
        root = "main" if self._known and not IN_FULL else "html"
        self._known |= elements | controls
        self.by_axe += is_new
        self.by_keyboard += new_controls
        for width in (WIDE, PHONE) if page.viewport_size["width"] > PHONE else (PHONE, WIDE):
            page.set_viewport_size({"width": width, "height": 640})
            found, in_full = checks.overflow(page), width == PHONE or root == "html"
            if new_controls or (is_new and in_full):
                found += checks.violations(page, "html" if "/admin/" in name else root, layout_only=not in_full)
            if new_controls and in_full:
                found += checks.keyboard(page, root)
            if found:
                self.problems[f"{name} at {width}"] = found
        return is_new


def test_every_page_is_accessible_and_fits_its_screen(sign_in):
    inspector, languages = Inspector(sign_in(*ADMIN)), list(LANGUAGES)
    for url in ("/", "/stations/", "/planning/"):  # while there is nothing
        inspector.open(Tour([ADMIN]).open(url, ADMIN, "fr"))
    world.load(world.FLEET)
    populate("NOORD")
    tour = Tour()
    urls = [url for url in page_urls() if IN_FULL or not OTHER_MODELS.match(url)]
    for turn, url in enumerate(tour.and_linked(urls)):
        for language in languages if IN_FULL else [languages[turn % len(languages)]]:
            for visit in tour.visits(url, language, turn):
                inspector.open(visit)
    assert inspector.problems == {}
    assert inspector.opened > 170
    assert inspector.by_axe >= inspector.by_keyboard > 20
