"""What must hold of any open page. Each check returns what is wrong."""

from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

_WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_LAYOUT = ["target-size", "scrollable-region-focusable"]
_AXE = """async ([root, runOnly]) =>
    (await axe.run(root, { runOnly, resultTypes: ["violations"], preload: false })).violations
    .map(each => `${each.id}: ${each.nodes[0].html.slice(0, 160)} ${each.nodes[0].failureSummary}`)"""
_KEYBOARD = Path(__file__).with_name("keyboard.js").read_text("utf-8")
_STOPS_IN_A_FIELD = 8  # a date with a time has a stop for each part


def overflow(page):
    return ["wider than the screen"] if page.evaluate("document.documentElement.scrollWidth > innerWidth") else []


def _axe(page, root, rules):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_AXE, [root, rules])


def violations(page, root="html", layout_only=False):
    return _axe(page, root, _LAYOUT if layout_only else _WCAG)


def contrast(page):
    return _axe(page, "html", ["color-contrast"])


def keyboard(page, root="body"):
    """Tab reaches every control of `root` in reading order, and the focus is always in sight."""
    page.locator(root).evaluate("root => { root.tabIndex = -1; root.focus(); root.removeAttribute('tabindex') }")
    left, idle = page.evaluate(_KEYBOARD, root), 0
    while left and idle < _STOPS_IN_A_FIELD:
        for _ in range(left):
            page.keyboard.press("Tab")
        before, left = left, page.evaluate("walk.left()")
        idle = idle + before if left == before else 0
    return page.evaluate("walk.problems()")
