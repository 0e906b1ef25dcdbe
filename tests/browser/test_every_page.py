"""Every role opens every page in every language, and each page must fit a phone and a wide screen.

Within a language, axe checks each page with a kind of element that no earlier page had, and Tab walks over each with a
new kind of control. Both do so on a phone; on a wide screen axe only repeats what depends on the layout.
"""

import re
from pathlib import Path

import pytest

from common.messages import LANGUAGES
from tests import world
from tests.browser import checks
from tests.sweeps.routes import populate
from tests.tour import ADMIN, Tour, page_urls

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
FILLS_ITSELF = re.compile(r'id="(preview|my-day)"')
CONTENT = re.compile(r"<main\b.*</main>", re.S)
HIDDEN_FIELD = re.compile(r'<input type="hidden"[^>]*>')


class Inspector:
    """A page that runs a script is opened in one tab. The others are swapped into a second."""

    def __init__(self, page):
        self.problems, self.opened, self.by_axe, self.by_keyboard = {}, 0, 0, 0
        self._live, self._still = page, page.context.new_page()
        self._home, self._known = page.url, set()
        self._roles, self._contents = set(), set()
        self._still.goto(self._home)

    def open(self, visit):
        self.opened += 1
        html = visit.response.content.decode()
        has_new_frame = visit.who not in self._roles
        self._roles.add(visit.who)
        if self._has_new_content(html) or has_new_frame:
            page = self._navigated(visit) if RUNS_A_SCRIPT.search(html) else self._showing(html)
            self._inspect(page, str(visit), has_new_frame)
        if (answer := visit.sent_in_empty()) and self._has_new_content(answer.text):
            self._inspect(self._showing(answer.text), f"{visit}, sent in empty")

    def _has_new_content(self, html):
        """Several roles often get the very same content, which need not be laid out again."""
        found = CONTENT.search(html)
        content = HIDDEN_FIELD.sub("", found[0] if found else html)
        is_new = content not in self._contents
        self._contents.add(content)
        return is_new

    def _showing(self, html):
        self._still.evaluate(SWAP, html)
        return self._still

    def _navigated(self, visit):
        page, cookies = self._live, visit.client.cookies.values()
        page.context.clear_cookies()
        page.context.add_cookies([{"name": each.key, "value": each.value, "url": self._home} for each in cookies])
        page.goto(visit.url, wait_until="networkidle" if FILLS_ITSELF.search(visit.response.text) else "load")
        if page.locator(".drawing").count():
            page.locator(".drawing canvas").wait_for()
        return page

    def _inspect(self, page, name, with_frame=False):
        """A role's frame is the same on all pages, so it is checked in depth only on the first."""
        elements, controls = map(set, page.evaluate(MARKUP))
        floats = page is self._live and page.locator(".preview .verdict").count() > 0  # and can hide the focus
        new_controls = with_frame or floats or not controls <= self._known
        is_new = new_controls or not elements <= self._known
        root = "html" if with_frame else "main"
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


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_page_is_accessible_and_fits_its_screen(sign_in, language):
    inspector = Inspector(sign_in(*ADMIN))
    for url in ("/", "/stations/", "/planning/"):  # while there is nothing
        inspector.open(Tour([ADMIN]).open(url, ADMIN, language))
    world.load(world.FLEET)
    populate("NOORD")
    tour = Tour()
    for url in tour.and_linked(page_urls()):
        for visit in tour.visits(url, language):
            inspector.open(visit)
    assert not inspector.problems, "\n".join(f"{name}: {found}" for name, found in inspector.problems.items())
    assert inspector.opened > 1000
    assert inspector.by_axe >= inspector.by_keyboard > 20
