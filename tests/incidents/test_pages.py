import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common.messages import verbatim
from core.scope import acting_as
from incidents.queries.incidents import incidents_at, open_incidents
from incidents.views import live
from stations.models import Station
from tests import world
from tests.compliance.documents import reading
from tests.incidents.actions import LEAK, PHONES, UPSTREAM, act, read, report
from tests.pages import links, table_rows, text_of


def test_the_form_is_prefilled_and_suggests_own_stations_without_listing_them_all(dispatchings):
    browser = world.portal("NOORD")
    page = browser.get("/incidents/report/", {"station": "101"})
    assert ('value="101 Chênée"' in page.text, "Aye" in page.text) == (True, False)
    assert "Zuidstad" not in browser.get("/incidents/report/", {"station": "90201"}).text
    for typed, found in (("CHEN", ["101 Chênée"]), ("102", ["102 Aye"]), ("zuid", []), ("%\0", [])):
        assert browser.get("/search/stations/", {"q": typed}).json() == {"suggestions": [{"label": x} for x in found]}
    refused = browser.post("/incidents/report/", LEAK | {"other_stations": "999"})
    assert refused.status_code == 400
    assert all(text in refused.text for text in ("Station 999 is not known", "<details open>", 'value="Smell of gas"'))


@pytest.mark.slow
def test_an_incident_is_taken_from_report_to_closure_in_the_portal(dispatchings):
    noord, tso = world.portal("NOORD"), world.portal("TSO")
    page = noord.post("/incidents/report/", LEAK | {"summary": "<b>Smell</b>"}).url
    assert {f"tel:{PHONES['TSO']}", f"tel:{PHONES['NOORD']}"} <= links(noord.get(page))
    assert f"tel:{PHONES['ZUID']}" not in links(tso.get(page))
    steps = [
        (noord, "acknowledge", {}),
        (noord, "call", {"party": "TSO", "name": "Ann"}),
        (tso, "note", {"kind": "measure", "text": "#strong[Valve] shut"}),
        (noord, "attach", {"attachment": SimpleUploadedFile("log.pdf", b"%PDF-1 %%EOF")}),
        *((tso, verb, {}) for verb in ("resolve", "reopen", "resolve", "close")),
    ]
    for browser, verb, form in steps:
        assert browser.post(f"{page}{verb}/", form).url == page, verb
    assert read("TSO", page.split("/")[2])["status"] == "closed"
    for text in (text_of(tso.get(page)), reading.text_of(noord.get(f"{page}pdf/"))):
        for expected in ("<b>Smell</b>", "#strong[Valve] shut", "log.pdf", "Acknowledged for Transgas, by telephone"):
            assert expected in text


@pytest.mark.slow
def test_the_board_puts_the_unacknowledged_first_and_drops_only_what_is_resolved_and_acknowledged(
    dispatchings, monkeypatch
):
    monkeypatch.setattr(live, "troubles", lambda: [verbatim("The worker has stopped")])
    done, handled, theirs, ours, worst = (report("TSO", severity=each) for each in [*["low"] * 4, "critical"])
    for number in (done, handled, theirs):
        act("TSO", number, "acknowledge")
    for number in (done, handled):
        act("NOORD", number, "acknowledge")
    for number in (done, theirs):
        act("TSO", number, "resolve")
    browser = world.portal("TSO")
    board = browser.get("/incidents/board/", headers={"X-Live": "1"})
    assert list(map(int, re.findall(r"Incident (\d+)", board.text))) == [worst, ours, theirs, handled]
    assert "<html" not in board.text
    assert all("The worker has stopped" in each.text for each in (board, browser.get(f"/incidents/{ours}/")))


def test_the_list_is_filtered_and_searched(dispatchings):
    leak, upstream, browser = report("NOORD", station="102"), report("TSO", UPSTREAM), world.portal("TSO")
    act("TSO", leak, "acknowledge")
    for query, found in (
        ("", [upstream, leak]),
        ("status=acknowledged", [leak]),
        ("dso=ZUID", [upstream]),
        ("station=102", [leak]),
        ("q=chenee+compressor", [upstream]),
        ("from=2026-12-25&to=2026-12-25&category=downstream", [leak]),
        ("to=2026-12-24", []),
    ):
        assert [int(row[0]) for row in table_rows(browser.get(f"/incidents/?{query}"))] == found, query
    assert "101 Chênée, 90201 Zuidstad" in browser.get("/incidents/?export=csv").text


def test_the_number_of_queries_does_not_grow(dispatchings, django_assert_num_queries):
    first, browser = report("TSO", UPSTREAM), world.portal("TSO")

    def counts():
        for page in ("", "board/", "times/", f"{first}/"):
            with CaptureQueriesContext(connection) as queries:
                browser.get(f"/incidents/{page}")
            yield len(queries)

    before = list(counts())
    others = [report("NOORD", station=code) for code in ("101", "102")]
    act("NOORD", first, "calls", party="TSO")
    assert list(counts()) == before
    station = world.find(Station, code="101")
    with acting_as(world.user("NOORD").viewer()), django_assert_num_queries(2):
        assert [row["id"] for row in incidents_at(station.pk)] == [others[0], first]
        assert [row["id"] for row in open_incidents(2)] == others[::-1]


def test_the_page_leads_a_writer_to_the_coupling_notice_with_the_station_if_there_is_just_one(dispatchings):
    number = report("TSO", UPSTREAM)
    page, notice = f"/incidents/{number}/", f"/notices/new/?kind=coupling&incident={number}"
    assert f"{notice}&station=101" in links(world.portal("NOORD").get(page))
    assert notice in links(world.portal("TSO").get(page))
    assert notice not in str(links(world.portal("NOORD", "reader").get(page)))
    form = world.portal("NOORD").get(f"{notice}&station=101").text
    assert (f'value="{number}" selected' in form, 'value="101"' in form) == (True, True)
