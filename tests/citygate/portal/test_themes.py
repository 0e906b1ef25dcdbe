"""The choice of a theme, and that every stylesheet can follow it."""

import re

import pytest
from django.test import Client

from common.resources import STATIC
from tests import world

DEVICE = "screen and (prefers-color-scheme: dark)"
PALETTES = ("citygate.css", "dark.css", "admin.css")
SHEETS = [path for path in STATIC.rglob("*.css") if "vendor" not in path.parts]
COLOUR = re.compile(
    r"#[0-9a-f]{3,8}\b|\b(?:rgb|hsl|hwb|lab|lch|oklab|oklch)a?\("
    r"|(?<![-\w])(?:white|black|silver|gr[ae]y|red|orange|yellow|gold|green|teal|blue|navy|purple|pink)(?![-\w])",
    re.I,
)
ROOT = re.compile(r":root \{\n.*?\n\}", re.S)


def dark_when(page):
    return re.search(r'id="dark-theme" media="([^"]*)"', page.text)[1]


def colours_in(css):
    declarations = re.findall(r"\{([^{}]*)\}", re.sub(r"/\*.*?\*/", "", css, flags=re.S))
    return COLOUR.findall(" ".join(declarations))


def defined_in(css):
    return set(re.findall(r"(--[-\w]+):", css))


@pytest.mark.django_db
def test_a_browser_keeps_its_theme_before_anyone_signs_in():
    browser = Client()
    assert dark_when(browser.get("/sign-in/")) == DEVICE
    for theme, media in (("dark", "screen"), ("purple", "screen"), ("light", "not all"), ("auto", DEVICE)):
        page = browser.post("/theme/", {"theme": theme, "next": "/sign-in/?next=/due/"}, follow=True)
        assert (page.redirect_chain, dark_when(page)) == ([("/sign-in/?next=/due/", 302)], media)
    for elsewhere in ("https://elsewhere.example/", "//elsewhere.example/", "/\\elsewhere.example", ""):
        assert browser.post("/theme/", {"theme": "dark", "next": elsewhere})["Location"] == "/"
    browser.cookies["theme"] = "purple"
    assert dark_when(browser.get("/sign-in/")) == DEVICE


def test_the_admin_the_api_docs_and_an_error_page_have_the_theme_and_its_switch(fleet):
    browser = world.portal("TSO", "admin")
    browser.post("/theme/", {"theme": "dark"})
    for path in ("/stations/", "/admin/", "/api/v1/docs/", "/stations/no-such-station/"):
        page = browser.get(path)
        assert dark_when(page) == "screen", path
        assert 'value="dark" aria-current="true"' in page.text, path


def test_no_stylesheet_has_a_colour_outside_the_variables():
    assert colours_in("a { color: #FFF; fill: white } .red { color: var(--red); white-space: pre }") == [
        "#FFF",
        "white",
    ]
    found = {}
    for path in SHEETS:
        css = path.read_text("utf-8")
        found[path.name] = colours_in(ROOT.sub("", css, count=1) if path.name in PALETTES else css)
    assert {name: colours for name, colours in found.items() if colours} == {}


def test_every_colour_has_a_dark_value_and_every_variable_in_use_exists():
    light, dark = (defined_in(ROOT.search((STATIC / name).read_text("utf-8"))[0]) for name in PALETTES[:2])
    assert light == dark > {"--ink"}
    everything = "".join(path.read_text("utf-8") for path in SHEETS)
    assert set(re.findall(r"var\((--[-\w]+)\)", everything)) - defined_in(everything) == set()
