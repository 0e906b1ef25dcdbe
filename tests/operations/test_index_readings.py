import pytest

from tests import world
from tests.compliance.records.actions import post, refused, rows, swap
from tests.stations.actions import Form, line, placement

pytestmark = pytest.mark.usefixtures("fleet")


def reading(day, index):
    return {"station": "101", "line": "1", "read_at": f"{day} 09:00", "index": index}


def test_one_form_takes_all_lines_or_none():
    form = Form(world.portal("NOORD"), "index-reading-add", "101")
    one, two = line("101", "1"), line("101", "2")
    first = {f"index_{one}": "100"}
    assert form.refused().keys() == first.keys()
    assert form.refused(**first, **{f"converted_{two}": "5"}).keys() == {f"index_{two}"}
    assert rows("index-readings") == []
    form.save(**first, **{f"converted_{one}": "1500", f"index_{two}": "200"})
    assert form.refused(**first).keys() == {"read_at"}
    found = [(row["serial"], row["index"], row["converted"], row["author"]) for row in rows("index-readings")]
    assert (found, rows("index-readings", "ZUID")) == ([("N-1", "100", "1500", "dso"), ("N-2", "200", None, "dso")], [])


def test_what_a_meter_counted_runs_from_its_own_reading_before_or_its_opening_index():
    swap("1", "N-SPARE", "2026-11-15", opening_index="10")
    for day, index in (("2026-10-01", "5000"), ("2026-11-01", "5750"), ("2026-11-15", "6000"), ("2026-12-01", "310")):
        post("NOORD", "index-readings", reading(day, index))
    found = [(row["serial"], row["advance"]) for row in rows("index-readings")]
    assert found == [("N-SPARE", "300"), (None, None), ("N-1", "750"), ("N-1", None)]


def test_an_index_that_goes_back_is_asked_about_and_only_its_author_corrects_a_reading():
    pk = post("NOORD", "index-readings", reading("2026-11-01", "5750"))["id"]
    for out_of_order in (reading("2026-12-01", "575"), reading("2026-10-01", "57500")):
        assert refused("NOORD", "post", "index-readings/", out_of_order)[:2] == (400, "index")
    assert refused("NOORD", "post", "index-readings/", reading("2026-12-26", "6000")) == (400, "read_at")
    assert refused("TSO", "patch", f"index-readings/{pk}/", {"index": "1"})[0] == 403
    assert world.api("NOORD").delete(f"/api/v1/index-readings/{pk}/").status_code == 204


def test_a_line_that_is_added_while_the_form_is_open_gets_no_other_lines_index():
    form = Form(world.portal("NOORD"), "index-reading-add", "101")
    post("NOORD", "lines", {"station": "101", "line": "0"})
    form.save(**dict(zip((name for name in form.values if name.startswith("index_")), ("111", "222"), strict=True)))
    assert [(row["line"], row["index"]) for row in rows("index-readings")] == [("1", "111"), ("2", "222")]


def test_a_converted_counter_that_goes_back_is_asked_about_past_readings_without_one():
    post("NOORD", "index-readings", reading("2026-10-01", "10") | {"converted": "900"})
    post("NOORD", "index-readings", reading("2026-11-01", "20"))
    for day, index, converted in (("2026-12-01", "30", "899"), ("2026-09-01", "5", "901")):
        given = reading(day, index) | {"converted": converted}
        assert refused("NOORD", "post", "index-readings/", given)[:2] == (400, "converted")
    assert post("NOORD", "index-readings", reading("2026-12-01", "30") | {"converted": "900"})["converted"] == "900"


def test_a_meters_readings_lie_between_its_opening_and_its_closing_index():
    post("NOORD", "index-readings", reading("2026-11-01", "9000"))
    post("NOORD", "index-readings", reading("2026-12-01", "9999"))  # on the day of the swap, so of either meter
    pk, incoming = placement("N-1"), {"station": "101", "line": "1", "serial": "N-SPARE", "installed_on": "2026-12-01"}
    assert refused("TSO", "post", "swaps/", incoming | {"closing_index": "8999"})[:2] == (400, "closing_index")
    post("TSO", "swaps", incoming | {"closing_index": "9500"})
    for name, index in (("closing_index", "8999"), ("opening_index", "9001")):
        assert refused("TSO", "patch", f"meters/{pk}/", {name: index})[:2] == (400, name)
    assert refused("NOORD", "post", "index-readings/", reading("2026-11-20", "9501"))[:2] == (400, "index")
