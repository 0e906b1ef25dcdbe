"""Numbers in the portal's forms and the API."""

from decimal import Decimal

import pytest

from tests import world
from tests.compliance.records.actions import REVISION, control, refused, rows
from tests.stations.actions import Form, meter

CONTROL = {"date": "2026-10-01", "kind": "revision", "outcome": "pass"}


@pytest.fixture(params=["en", "nl", "fr"])
def client(request, fleet):
    client = world.portal("NOORD")
    client.cookies["django_language"] = request.param
    return client


def saved():
    return rows("controls", date="2026-10-01")[0]


@pytest.mark.parametrize("mark", ".,")
def test_an_amount_with_two_readings_is_asked_back(client, mark):
    form = Form(client, "cost-add", "102")
    cost = {"date": "2026-10-01", "kind": "revision", "paid_by": "dso"}
    asked = form.refused(**cost, amount=f"7{mark}500")["amount"]
    assert f" 7{mark}5 " in asked and " 7500 " in asked
    form.save(**cost, amount="7500")
    assert Decimal(rows("costs", date="2026-10-01")[0]["amount"]) == 7500


@pytest.mark.parametrize("points", ["1,600; 1,4", "1.600; 1.4", "1.600; 1,4", "80\t0,5\n1,600\t0,4"])
def test_a_test_point_with_two_readings_is_asked_back(client, points):
    assert " 1600 " in Form(client, "control-add", meter("N-3")).refused(**CONTROL, as_found=points)["as_found"]


def test_what_the_form_filled_in_saves_again_while_another_line_is_edited(client):
    pk = control("NOORD", qmax="1.234", as_found=[{"flow": "1.234", "error": "0.125"}])
    form = Form(client, "control-edit", pk)
    assert form.values["qmax"] in ("1.234", "1,234")
    form.save(as_found=form.values["as_found"] + "\n2,3450; 0.5")
    assert saved()["qmax"] == "1.234"
    assert [point["flow"] for point in saved()["as_found"]] == ["1.234", "2.345"]


def test_a_changed_number_is_asked_back_and_can_be_typed(client):
    form = Form(client, "control-edit", control("NOORD", qmax="1.234"))
    assert " 1,2350 " in form.refused(qmax="1,235")["qmax"]
    form.save(qmax="1,2350")
    assert saved()["qmax"] == "1.235"


def test_a_word_for_unknown_is_no_serial_in_a_form_but_stays_in_a_text(fleet):
    client = world.portal("NOORD")
    assert "required" in Form(client, "meter-edit", meter("N-3")).refused(serial="onbekend")["serial"]
    Form(client, "control-add", meter("N-3")).save(**CONTROL, bench="Unknown")
    assert saved()["bench"] == "Unknown"


def test_the_api_reads_a_point_as_decimal_and_asks_back_pasted_text_that_does_not(fleet):
    for text in ("1,600; 1,4", "1.600; 1,4"):
        assert refused("NOORD", "post", "controls/", REVISION | {"as_found": text}) == (400, "as_found")
    control(qmax="1.600", as_found="1.600; 1.4")
    assert (saved()["qmax"], saved()["as_found"][0]["flow"]) == ("1.6", "1.6")
