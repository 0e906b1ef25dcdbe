"""Filling in many missing facts at once, on the page and through the API."""

import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from compliance.missing_facts.gaps import AT_ONCE
from compliance.models import Control, Report
from core.audit.models import AuditEntry
from stations.models import Meter, Placement, Station, Volume
from tests import world
from tests.pages import links, text_of

GAPS = {
    "stations": """station,name,dso,series
        201,Ath,NOORD,no
        202,Bree,NOORD,no
        203,Ciney,NOORD,yes
        90202,Zuidveld,ZUID,no""",
    "meters": """station,line,serial,installed_on,removed_on,year_built
        201,1,G-1,,,
        202,1,G-2,,,
        202,2,,2012-01-01,,
        202,3,,2013-01-01,,
        203,1,G-3,,,2010
        203,2,G-4,,,2010
        90202,1,ZUID-3,,,""",
    "controls": "serial,date,kind\nG-3,2018-05-01,revision",
}
FILL = "/api/v1/findings/fill/"


@pytest.fixture
def gaps(fleet):
    world.load(GAPS)


class Table:
    """The page as a browser has it."""

    def __init__(self, client, code, query=""):
        self.client, self.url = client, f"/missing/fill/?code={code}{query}"
        self._show(client.get(self.url))

    def _show(self, response):
        self.response, self.text = response, text_of(response)
        self.form = html.fromstring(response.content).xpath("//main//form")[0]
        self.rows = self.form.xpath(".//tbody/tr")

    @property
    def stations(self):
        return [row.xpath("td[@class='code']")[0].text_content() for row in self.rows]

    def inputs(self, column):
        return self.form.xpath(f".//tbody//input[contains(@name, '-{column}')]")

    def type(self, column, *values):
        for field, value in zip(self.inputs(column), values, strict=False):
            field.value = value
        return self

    def tick(self, *rows, **values):
        for index in rows:
            self.rows[index].xpath(".//input[@name='ticked']")[0].checked = True
        for name, value in values.items():
            self.form.inputs[f"all-{name}"].value = value
        return self

    def send(self):
        data = {}
        for name, value in self.form.form_values():
            data.setdefault(name, []).append(value)
        return self.client.post(self.url, data, follow=True)

    def save(self):
        self._show(self.send())
        return self.response.status_code

    @property
    def errors(self):
        return [" ".join(row.xpath(".//p[@class='error']/text()")) for row in self.rows]


def placed(serial):
    return world.find(Placement, meter__serial=serial).installed_on


def keys(client, code):
    return {row["serial"] or row["station"]: row["key"] for row in world.rows(client, "findings", code=code)}


def test_dates_and_years_give_the_meters_their_due_dates(gaps):
    table = Table(world.portal("NOORD"), "unknown_start")
    assert table.stations == ["201", "202"]
    assert table.type("installed_on", "15/03/2014").type("year_built", "", "2016").save() == 200
    assert "Rows saved: 2" in table.text and table.stations == []
    # A new meter without series set-up has 15 years; by its year alone, from 1 January.
    assert world.due(world.api("TSO"), "201")["meter_control", "G-1"] == "2029-03-15"
    assert world.due(world.api("TSO"), "202")["meter_control", "G-2"] == "2031-01-01"
    assert world.find(AuditEntry, subject_type="stations.placement", action="change")


def test_one_unreadable_value_stores_nothing_and_keeps_what_was_typed(gaps):
    table = Table(world.portal("TSO"), "unknown_start")
    assert table.type("installed_on", "2014-03-15", "<b>soon").save() == 400
    assert [bool(error) for error in table.errors] == [False, True, False]
    assert [field.value for field in table.inputs("installed_on")] == ["2014-03-15", "<b>soon", None]
    assert placed("G-1") is None


def test_a_serial_that_is_taken_or_given_twice_is_refused_at_its_row(gaps):
    table = Table(world.portal("NOORD"), "unknown_serial")
    assert table.type("serial", "NEW-1", "new-1").save() == 400
    assert ["Another meter has" in error for error in table.errors] == [False, True]
    assert table.type("serial", "ZUID-1", "N-SPARE").save() == 400
    assert all(table.errors)
    assert table.type("serial", "007", "NEW-2").save() == 200
    assert (placed("007"), placed("NEW-2")) == (date(2012, 1, 1), date(2013, 1, 1))


def test_a_contradiction_with_stored_work_is_shown_at_its_row(gaps):
    world.load({"series_checks": "station,date,line_a,volume_a,line_b,volume_b\n203,2020-01-01,1,8000,2,8010"})
    table = Table(world.portal("TSO"), "unknown_placement_date")
    assert table.type("installed_on", "2011-01-01", "2021-01-01").save() == 400
    assert ["G-4 was not standing" in error for error in table.errors] == [False, True]
    assert placed("G-3") is None


def test_an_unlikely_value_is_asked_about_at_each_row_and_saved_once_confirmed(gaps):
    table = Table(world.portal("NOORD"), "unknown_start").tick(0, 1, installed_on="2035-01-01")
    assert table.save() == 400
    assert ["years ahead" in error for error in table.errors] == [True, True]
    table.form.inputs["confirmed"].checked = True
    assert table.save() == 200
    assert placed("G-1") == placed("G-2") == date(2035, 1, 1)


def test_one_value_goes_to_the_ticked_rows_that_have_none_of_their_own(gaps):
    table = Table(world.portal("TSO"), "unknown_operator")
    assert table.tick(operator="DSO").save() == 400 and "Tick the rows" in table.text
    assert table.tick(0, 1).type("operator", "", "TNB").save() == 200
    operators = [world.find(Station, code=code).current_operator for code in ("201", "202", "203")]
    assert operators == ["dso", "tso", ""]


def test_a_dsos_volume_waits_for_the_tso_and_its_row_says_so(gaps):
    table = Table(world.portal("NOORD"), "unknown_volume")
    assert table.type("annual_volume", "12 000 000").save() == 200
    assert "Proposals: 1" in table.text and "Rows saved" not in table.text
    assert ["Waits for the TSO" in row.text_content() for row in table.rows] == [True, False, False]
    assert not Volume._base_manager.filter(station__code="201")
    assert Table(world.portal("TSO"), "unknown_volume").type("annual_volume", "", "7000000").save() == 200
    assert world.find(Volume, station__code="202", year=2025).volume == 7_000_000


def test_a_row_that_a_colleague_filled_in_is_refused_and_the_others_can_be_sent_again(gaps):
    mine = Table(world.portal("TSO"), "unknown_start").type("installed_on", "2014-01-01", "2015-01-01")
    Table(world.portal("NOORD"), "unknown_start").type("installed_on", "2010-01-01").save()
    assert mine.save() == 409
    assert "Station 201 has changed" in mine.text and "2014-01-01" in mine.text and placed("G-2") is None
    assert mine.save() == 200
    assert (placed("G-1"), placed("G-2")) == (date(2010, 1, 1), date(2015, 1, 1))


def test_a_form_that_is_sent_twice_is_stored_once(gaps):
    table = Table(world.portal("TSO"), "unknown_series_start").type("last_series_check", "2026-03-01")
    assert table.stations == ["203"]  # both its lines lack a check, and one check supplies that
    assert [table.send().status_code, table.send().status_code] == [200, 200]
    assert len(world.rows(world.api("TSO"), "series-checks", station="203")) == 1
    assert world.due(world.api("TSO"), "203")["series_check", None] == "2027-03-01"


def test_a_signed_control_needs_a_reason_and_is_its_authors_to_complete(gaps):
    control = world.find(Control, meter__serial="G-3")
    assert world.api("TSO").post(f"/api/v1/controls/{control.pk}/issue/").status_code < 300
    theirs = Table(world.portal("NOORD"), "unknown_accreditation")
    assert theirs.inputs("accredited") == [] and "Only the other party" in theirs.text
    table = Table(world.portal("TSO"), "unknown_accreditation", "&dso=NOORD")
    assert table.type("accredited", "ja").save() == 400 and "Say why" in table.errors[0]
    assert table.type("reason", "Found the certificate").save() == 200
    assert world.find(Control, pk=control.pk).accredited is True
    assert world.find(Report, control=control, number=2).reason == "Found the certificate"


def test_a_check_counts_once_it_has_a_known_technique(gaps):
    world.load({"controls": "serial,date,kind,technique\nN-3,2025-06-01,in_service_check,"})
    table = Table(world.portal("TSO"), "unknown_technique")
    assert table.type("technique", "guesswork").save() == 400 and "not known" in table.errors[0]
    assert table.type("technique", "Spin test").save() == 200
    assert world.find(Control, date="2025-06-01").not_counted is None


def test_a_rough_date_can_be_given_and_a_roughly_dated_control_completed(gaps):
    world.load({"controls": "serial,date,kind\nG-2,2019,revision"})
    tso = world.portal("TSO")
    assert Table(tso, "unknown_start", "&q=Ath").type("installed_on", "okt 2014").save() == 200
    assert world.due(world.api("TSO"), "201")["meter_control", "G-1"] == "2029-10-01"
    assert Table(tso, "unknown_accreditation", "&q=Bree").type("accredited", "yes").save() == 200
    assert world.find(Control, meter__serial="G-2").accredited is True


def test_the_lists_filters_and_order_carry_over(gaps):
    client = world.portal("TSO")
    (target,) = (each for each in links(client.get("/missing/?dso=NOORD&sort=-station&page=1")) if "/fill/" in each)
    assert target == "/missing/fill/?dso=NOORD&sort=-station"
    assert Table(client, "unknown_owner", "&dso=NOORD&sort=-station").stations == ["203", "202", "201"]
    assert Table(client, "unknown_owner", "&sort=-dso_name").stations == ["90202", "201", "202", "203"]
    assert Table(client, "unknown_owner", "&q=bree").stations == ["202"]


def test_readers_and_other_dsos_are_shut_out(gaps):
    reader = world.portal("NOORD", "reader")
    assert "/missing/fill/" not in links(reader.get("/missing/"))
    assert reader.get("/missing/fill/").status_code == reader.post("/missing/fill/").status_code == 403
    table = Table(world.portal("NOORD"), "unknown_start").type("installed_on", "2014-01-01")
    table.client = world.portal("ZUID")
    del table.form.inputs["request_key"].attrib["name"]
    assert table.save() == 409 and not re.search(r"Station 201|Ath|G-1", table.text)
    fact = {"facts": [{"key": keys(world.api("NOORD"), "unknown_start")["G-1"], "year_built": 2014}]}
    assert world.api("ZUID").post(FILL, fact).status_code == 409
    assert world.api("NOORD", "reader").post(FILL, fact).status_code == 403
    assert (placed("G-1"), world.find(Meter, serial="G-1").year_built) == (None, None)


@pytest.mark.slow
def test_a_full_page_can_be_sent_and_takes_no_query_per_row(gaps):
    client = world.portal("NOORD")
    Table(client, "unknown_start")
    with CaptureQueriesContext(connection) as few:
        Table(client, "unknown_start")
    count = len(few)
    world.load({"meters": "station,line,serial,installed_on\n" + "\n".join(f"102,L{x},M-{x}," for x in range(AT_ONCE))})
    with CaptureQueriesContext(connection) as many:
        table = Table(client, "unknown_start")
    assert (len(table.rows), len(many)) == (AT_ONCE, count)
    assert Table(client, "unknown_start", "&page=2").stations == ["201", "202"]
    assert table.tick(*range(AT_ONCE), year_built="2015").save() == 200
    assert table.stations == ["201", "202"]


def test_the_api_stores_facts_of_several_kinds_or_none(gaps):
    api = world.api("NOORD")
    start, owner = keys(api, "unknown_start"), keys(api, "unknown_owner")
    facts = [{"key": start["G-1"], "installed_on": "2014-03-15"}, {"key": owner["201"], "metering_owner": "dso"}]
    for wrong, place in (
        ({"key": start["G-2"], "year_built": 3}, "facts.2.year_built"),
        ({"key": start["G-2"], "operator": "dso"}, "facts.2.operator"),
        ({"key": start["G-2"]}, "facts.2.installed_on"),
        ({"key": start["G-2"], "installed_on": "2035-01-01"}, "facts.2.installed_on"),
        (facts[0], "facts.2.key"),
        ("text", "facts.2.non_field_errors"),
    ):
        refused = api.post(FILL, {"facts": [*facts, wrong]})
        assert (refused.status_code, next(iter(refused.json())), placed("G-1")) == (400, place, None)
    answer = api.post(FILL, {"facts": facts})
    assert (answer.status_code, answer.json()["saved"], len(answer.json()["proposals"])) == (202, 1, 1)
    assert placed("G-1") == date(2014, 3, 15)
    assert api.post(FILL, {"facts": facts}).status_code == 409
