"""MIG 6's inputs: as a table, and as JSON."""

import io

import openpyxl
import pytest

from common.messages import PLAIN
from core.exchange.reports import faults_of, summary_of
from formats.tables.sources import InputFile
from tests import world
from tests.market.masterdata.messages import GLN, NORTH, ONE, SHARED, TWO, fault_tables, point, send, sent_to, table

HEADER = "gos,shipper,segment,yearly_volume,first_day,last_day,dso"
DAYS = {"first_day": "2026-12-01", "last_day": "2026-12-31"}
LINE = {"gos": SHARED, "shipper": ONE, "segment": "EAV", "yearly_volume": "1200.5", **DAYS}


def line(**changes):
    return ",".join((LINE | {"dso": ""} | changes)[name] for name in HEADER.split(","))


def portfolios(*lines):
    return table("\n".join([HEADER, *lines]))


def listed(route="portfolios", party="NOORD", **query):
    return world.rows(world.api(party), f"market/{route}", **query)


def test_a_table_is_checked_as_a_message_and_answered_with_a_table(mig6):
    lines = [line(), line(segment="S41"), line(shipper=TWO), line(segment="RMV", yearly_volume="=1+1")]
    file = send(portfolios(*lines, line(segment="EMV", first_day="2026-12-31", last_day="2026-12-30")))
    assert (file.type, file.status, file.refused_parts) == ("mig6/PORTFOLIOS", "loaded", 4)
    assert sorted((row["row"], row["code"], row["refuses"], row["column"]) for row in fault_tables("NOORD")[0]) == [
        ("3", "1.1.4.2", "line", ""),
        ("4", "2.1.2.1", "line", ""),
        ("5", "1.1", "line", "yearly_volume"),
        ("6", "1.6.5", "line", "last_day"),
    ]
    assert [(row["segment"], row["yearly_volume"], row["carried_from"]) for row in listed()] == [
        ("EAV", "1200.50", None)
    ]
    assert [row["carried_from"] for row in listed(month="2027-03")] == ["2026-12"]
    assert listed(party="ZUID") == []

    preview = send(portfolios(line(segment="SMR3")), load=False)
    assert {"label": "No longer listed, and so inactive", "value": "1"} in summary_of(preview.report, PLAIN)


def test_what_refuses_a_whole_table(mig6):
    cases = [
        ("NOORD", portfolios(line(), line(gos=NORTH, last_day="2027-01-01")), "1.6.4"),
        ("NOORD", portfolios(), "1.1.7"),
        ("NOORD", table(f"gos,shipper,segment,yearly_volume\n{SHARED},{ONE},EAV,1"), "1.1"),
        ("NOORD", table(f"{HEADER}\n{line()}".replace("segment", "sort")), "1.1"),
        ("NOORD", portfolios(line(dso="ZUID")), "2.3.1"),
        ("NOORD", portfolios(line(dso="Nobody")), "2.3.1"),
        ("TSO", portfolios(line(dso="Nobody")), "2.1.1.3"),
        ("TSO", portfolios(line()), "1.1.8"),
        ("TSO", InputFile("two.zip", world.zipped({"a": f"{HEADER}\n{line(dso='NOORD')}", "b": "ZUID,1"})), "1.1"),
        ("TSO", portfolios(line(dso="NOORD"), line(dso="ZUID")), "1.1.8"),
    ]
    for by, source, code in cases:
        file = send(source, by)
        assert (file.status, faults_of(file.report)[0].code, fault_tables(by)[-1][-1]["refuses"]) == (
            "refused",
            code,
            "message",
        )
    assert (listed(party="TSO"), sent_to("ZUID"), len(sent_to("NOORD"))) == ([], [], 6)
    assert send(portfolios(line(dso=GLN["ZUID"])), "TSO").status == "loaded"
    assert len(listed(party="ZUID")) == 1


@pytest.mark.parametrize("language", ["en", "nl", "fr"])
def test_a_template_loads_once_it_is_filled_in(mig6, language):
    browser = world.portal("NOORD")
    browser.cookies["django_language"] = language
    rows = {
        "portfolios": [SHARED, ONE, "SMR3", 812.5, "01/12/2026", "31/12/2026"],
        "switches": [point(1), "=Bakery", "production", None, SHARED, ONE, "01/12/2026", "31/12/2026"],
    }
    for route, row in rows.items():
        book, saved = (
            openpyxl.load_workbook(io.BytesIO(browser.get(f"/market/{route}/template/").content)),
            io.BytesIO(),
        )
        assert book.active["A1"].value in ("gos", "ean") if language == "en" else book.active["A1"].value.isupper()
        book.active.append(row)
        book.active["B2"].data_type = "s"
        book.save(saved)
        file = send(InputFile("december.xlsx", saved.getvalue()))
        assert (file.status, faults_of(file.report)) == ("loaded", [])
    assert listed()[0]["yearly_volume"] == "812.50"
    assert [(row["name"], row["direction"], row["frequency"]) for row in listed("switches")] == [
        ("=Bakery", "production", "H")
    ]


def test_json_goes_through_the_same_checks_and_into_the_log(mig6):
    client = world.api("NOORD")

    def post(*lines, route="portfolios", client=client):
        return client.post(f"/api/v1/market/{route}/", {"lines": lines}, format="json")

    answer = post(LINE | {"yearly_volume": 812.25}, LINE | {"shipper": TWO}, LINE | {"segment": True, "gos": None})
    assert (answer.status_code, answer.json()["outcome"]) == (201, "in_part")
    assert sorted((each["row"], each["code"]) for each in answer.json()["faults"]) == [
        (2, "2.1.2.1"),
        (3, "1.1"),
        (3, "1.1"),
    ]
    assert len(client.get(f"/api/v1/market/messages/{answer.json()['message']}/").json()["faults"]) == 3
    assert (listed()[0]["yearly_volume"], len(fault_tables("NOORD"))) == ("812.25", 1)

    assert [post(LINE).status_code, post(LINE).json()["outcome"]] == [201, "unchanged"]
    assert post(LINE | {"volume": 1}).json() == {"volume": ["This field is not known."]}
    assert post(LINE | {"segment": ["EAV"]}).json() == {"segment": ["Give one value here."]}
    assert post(LINE | {"dso": "ZUID"}).status_code == 400
    assert post(LINE, client=world.api("NOORD", "reader")).status_code == 403

    switch = {"ean": point(1), "direction": "production", "gos": SHARED, "shipper": ONE, **DAYS}
    assert post(switch | {"frequency": "D"}, route="switches").json()["faults"][0]["code"] == "1.1.4"
    post(switch, switch | {"ean": point(2), "direction": "offtake"}, route="switches")
    assert len(listed("switches")) == 2
    post(switch, route="switches")
    assert [row["ean"] for row in listed("switches")] == [point(1)]


def test_hourly_values_with_a_shipper_and_a_gos_are_no_switch(mig6):
    file = send(table(f"start,ean,shipper,gos,value,unit\n2026-12-20 06:00,{point(1)},{ONE},{SHARED},1,kWh"))
    assert (file.status, file.type.startswith("mig6")) == ("loaded", False)
