"""The search finds every kind of record for those who may open it, and every station field takes a name."""

import re

import pytest

from citygate.portal.search.kinds import KINDS
from common.text import fold
from core.scope import acting_as
from core.ui.selection import Selection
from core.ui.station_fields import station_filter
from operations.kinds import KINDS as NOTICE_KINDS
from tests import tour, world
from tests.pages import table_rows
from tests.sweeps.trials import undone

pytestmark = pytest.mark.slow

_FIELD = re.compile(r'<(?:input|select|textarea)\b[^>]*\bname="(\w*stations?)"[^>]*>')
_GIVE_A_STATION_ITS_CODE = ("/new/station/", "/stations/101/edit/")


def _text_of_a_row(kind):
    """Something to type that the first row of this kind must match."""
    rows = kind.model.objects.filter(*([kind.where()] if kind.where else []))
    paths = [*kind.keys.split(), *kind.texts.split()]
    paths += [f"{path}__code" if path.endswith("station") else f"{path}__serial" for path in kind.about.split()]
    values = (value for row in rows.values_list(*paths, *kind.period.split()) for value in row)
    return next((str(value) for value in values if value and fold(str(value))), None)


def test_each_kind_is_found_and_each_role_can_open_what_it_finds_and_finds_nothing_of_another_dso(populated):
    world.load({"lines": "station,line,line_ean\n102,1,200000003000000010"})
    texts = {}
    for who in (tour.ADMIN, tour.SPOC):
        with acting_as(world.user(*who).viewer()):
            texts |= {kind.name: text for kind in KINDS if (text := _text_of_a_row(kind))}
    seen = set()
    for who in (tour.ADMIN, tour.SPOC, ("NOORD", "reader")):
        program, browser = world.api(*who), world.portal(*who)
        answers = [program.get("/api/v1/search/", {"q": text, "kind": kind}) for kind, text in texts.items()]
        for group in (group for answer in answers for group in answer.json()["results"]):
            seen.add(group["kind"])
            assert browser.get(group["matches"][0]["url"]).status_code == 200, (who, group)
        if who != tour.ADMIN:
            answers += [program.get("/api/v1/search/", {"q": text}) for text in ("zuid", "902", "e", "1", "2026")]
            assert [
                each for answer in answers for each in re.findall(r"(?i).{40}(?:zuid|90201).{40}", answer.text)
            ] == []
    assert seen == {kind.name for kind in KINDS}


def test_every_field_and_filter_that_asks_for_a_station_takes_its_name(populated, monkeypatch):
    filters, read = [], Selection.read

    def noting(query, offered, *others):
        filters.extend(each for each in offered if each.name == "station")
        return read(query, offered, *others)

    monkeypatch.setattr(Selection, "read", noting)
    browser, lists, forms = world.portal(*tour.ADMIN), set(), set()
    urls = [url for url in tour.page_urls() if not url.startswith("/admin/")]
    for url in (*urls, *(f"/notices/new/?kind={kind}" for kind in NOTICE_KINDS)):
        filters.clear()
        page = browser.get(url)
        if page.status_code != 200 or "html" not in page["Content-Type"] or url in _GIVE_A_STATION_ITS_CODE:
            continue
        fields = {
            each[1]: each[0]
            for each in _FIELD.finditer(page.text)
            if not re.search("hidden|checkbox|disabled", each[0])
        }
        assert all("data-stations" in tag for tag in fields.values()), url
        if filters:
            assert all(each.parse is station_filter for each in filters), url
            by_name, by_code = (browser.get(url, {"station": text}) for text in ("CHENEE", "101"))
            assert (by_name.status_code, table_rows(by_name)) == (200, table_rows(by_code)), url
            assert "Station Nowhere is not known." in browser.get(url, {"station": "Nowhere"}).text, url
            lists.add(url)
        elif url != "/documents/":
            for name in fields:
                with undone():
                    known, unknown = (browser.post(url, {name: text}).text for text in ("CHENEE", "Nowhere"))
                assert f'id="id_{name}_error"' not in known and "Station Nowhere is not known." in unknown, url
                forms.add((url, name))
    assert {"/costs/", "/incidents/", "/history/", "/metering/linked/"} <= lists
    assert {
        ("/incidents/report/", "other_stations"),
        ("/new/move/", "stations"),
        ("/technicians/add/", "station"),
    } <= forms
    labels = browser.get("/documents/", {"document": "labels", "station": "CHENEE"})
    assert "101" in labels["Content-Disposition"]
