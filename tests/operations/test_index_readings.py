import pytest

from tests import world
from tests.compliance.records.actions import post, refused, rows, swap
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")


def reading(day, index):
    return {"station": "101", "line": "1", "read_at": f"{day} 09:00", "index": index}


def test_one_form_takes_all_lines_or_none():
    form = Form(world.portal("NOORD"), "index-reading-add", "101")
    assert form.refused().keys() == {"index_1"}
    assert form.refused(index_1="100", converted_2="5").keys() == {"index_2"}
    assert rows("index-readings") == []
    form.save(index_1="100", converted_1="1500", index_2="200")
    assert form.refused(index_1="100").keys() == {"read_at"}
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
