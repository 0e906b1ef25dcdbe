import re
from pathlib import Path

from django.urls import get_resolver

from citygate.portal.glossary.links import TERMS_OF_PAGE
from citygate.portal.glossary.terms import TERMS
from tests import world
from tests.pages import links, text_of

MANUAL = Path(__file__).parents[3] / "docs" / "start" / "glossary.md"


def test_the_glossary_is_the_manuals():
    plain = re.sub(r"\[(.+?)\]\(.+?\)", r"\1", MANUAL.read_text()).replace("*", "").replace("'", "’")
    rows = re.findall(r"^\| (.+?) \| (.+?) \|$", plain, re.M)[2:]
    assert rows == [(str(name), str(meaning)) for name, meaning in TERMS.values()]


def test_only_pages_and_terms_that_exist_are_named():
    assert [page for page in TERMS_OF_PAGE if page not in get_resolver().reverse_dict] == []
    assert {term for terms in TERMS_OF_PAGE.values() for term in terms.split(",")} <= TERMS.keys()


def test_a_list_a_form_and_a_station_lead_to_their_own_terms(fleet):
    client = world.portal("TSO")

    def explained(path):
        asking = sorted(each for each in links(client.get(path)) if each.startswith("/glossary/?"))
        return [re.findall("<dt>(.*?)</dt>", client.get(each).text) for each in asking]

    assert explained("/series-runs/") == [["Series run", "Series check", "Deviation"]]
    assert "In doubt" in explained("/stations/101/new/series-check/")[0]
    assert ["Series check", "Series set-up"] in explained("/stations/101/")
    assert ["Station control", "Control"] in explained("/due/")
    assert client.get("/glossary/?terms=<nothing>").text.count("<dt>") == len(TERMS)
    client.cookies["django_language"] = "fr"
    assert "SRA Station de réception agrégée" in text_of(client.get("/glossary/?terms=gos"))
