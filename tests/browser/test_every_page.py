import pytest
from axe_playwright_python.sync_playwright import Axe

from tests import world
from tests.parties.routes import furnish

pytestmark = pytest.mark.browser

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
PATHS = "links => links.map(a => a.pathname)"


def kinds_of_page(page):
    """Opens one page of each kind that links lead to."""
    seen, waiting = set(), ["/"]
    while waiting:
        target = waiting.pop()
        kind = "".join(character for character in target if not character.isdigit())
        if kind not in seen and page.request.get(target).headers["content-type"].startswith("text/html"):
            page.goto(target)
            yield target
            found = page.eval_on_selector_all("a[href^='/']", "links => links.map(a => a.getAttribute('href'))")
            waiting += [each.split("#")[0].split("?")[0] for each in found if not each.startswith(("/admin/", "/api/"))]
        seen.add(kind)


@pytest.mark.parametrize(("width", "locale"), [(1300, "nl-BE"), (360, "fr-BE")])
def test_every_page_is_accessible_and_fits_its_screen(sign_in, width, locale):
    world.load(world.FLEET)
    furnish("NOORD")
    page, problems = sign_in("TSO", "admin", width, locale), {}
    for target in kinds_of_page(page):
        violations = Axe().run(page, options=WCAG).response["violations"]
        problems[target] = [(each["id"], each["nodes"][0]["html"]) for each in violations]
        if page.evaluate("document.documentElement.scrollWidth") > width:
            problems[target].append("wider than the screen")
    assert len(problems) > 25
    assert {target: own for target, own in problems.items() if own} == {}


def test_on_a_laptop_the_due_list_and_the_menu_fit(sign_in):
    world.load(world.FLEET)
    furnish("NOORD")
    page = sign_in("TSO", "admin", 1280, "nl-BE")
    page.goto("/due/")
    assert page.locator(".card:has(> .rows)").evaluate("card => card.scrollWidth - card.clientWidth") == 0
    page.goto("/costs/")
    assert page.locator("#menu details[open] li:first-child a").evaluate_all(PATHS) == ["/", "/costs/"]
    assert page.locator("#menu .own").evaluate("own => own.getBoundingClientRect().bottom") < 720
