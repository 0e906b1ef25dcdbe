import pytest

from tests import world
from tests.compliance.instruments.actions import patch, placed, record_test, standard, state
from tests.compliance.records.actions import page, post, refused, rows
from tests.pages import text_of
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")
WHERE = {"station": "101", "line": "1", "installed_on": "2026-06-01"}


def standing(party="TSO"):
    return [row["instrument"] for row in rows("instrument-placements", party, standing="yes")]


def test_one_form_adds_an_instrument_and_places_it(noord):
    form = Form(noord, "instrument-place", "101")
    form.save(kind="converter", line="2", instrument="EV-2", installed_on="2026-01-05", seal="S-7", make="Fictiflow")
    (row,) = rows("instruments", "NOORD")
    assert [row[name] for name in ("station", "line", "seal", "make", "due")] == [
        "101",
        "2",
        "S-7",
        "Fictiflow",
        "2027-01-05",
    ]
    assert "another kind" in form.refused(kind="chromatograph", instrument="ev-2")["instrument"]
    assert form.refused(kind="converter", instrument="EV-3").keys() == {"line"}


def test_a_swap_is_one_step_and_deleting_it_puts_the_earlier_instrument_back(noord):
    _instrument, placement = placed()
    form = Form(noord, "instrument-swap", placement)
    assert form.refused(instrument="PT-2", installed_on="2026-02-01").keys() == {"installed_on"}
    assert form.refused(instrument="pt-1").keys() == {"instrument"}
    form.save(instrument="PT-2", installed_on="2026-12-20", seal="S-2")
    assert (standing(), state(), state("PT-2")) == (["PT-2"], ("in_stock", None), ("ok", "2027-12-20"))
    form.refused(409, instrument="PT-3")
    swapped_in = rows("instrument-placements", instrument="PT-2")[0]["id"]
    assert refused("TSO", "delete", f"instrument-placements/{swapped_in}/")[0] == 403
    Form(noord, "instrument-placement-delete", swapped_in).save()
    assert (standing(), state("PT-2", "NOORD")) == (["PT-1"], ("in_stock", None))


def test_placing_an_instrument_that_failed_is_asked_about():
    _instrument, placement = placed()
    post("TSO", "instruments", {"instrument": "PT-2", "kind": "pressure_transmitter"})
    record_test("PT-2", verdict="fail")
    incoming = {"instrument": "PT-2", "installed_on": "2026-12-20"}
    assert refused("TSO", "post", f"instrument-placements/{placement}/swap/", incoming)[:2] == (400, "instrument")
    assert (
        world.api("TSO").post(f"/api/v1/instrument-placements/{placement}/swap/?confirm=true", incoming).status_code
        == 201
    )


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"instrument": "PT-1", "line": "2"}, "installed_on"),
        ({"instrument": "PT-2"}, "installed_on"),
        ({"instrument": "PT-2", "installed_on": None, "removed_on": "2026-03-02"}, "installed_on"),
        ({"instrument": "PT-2", "line": "2", "installed_on": "2026-12-26"}, "installed_on"),
        ({"instrument": "PT-2", "line": "2", "serves_gos": True}, "serves_gos"),
        ({"instrument": "REF-1"}, "instrument"),
    ],
)
def test_an_impossible_placement_is_refused_at_its_field(values, field):
    placed()
    standard()
    post("TSO", "instruments", {"instrument": "PT-2", "kind": "pressure_transmitter"})
    assert refused("TSO", "post", "instrument-placements/", WHERE | values) == (400, field)


def test_a_dso_tests_the_tsos_instrument_but_does_not_change_its_interval():
    pk, placement = placed(owner="tso")
    assert refused("NOORD", "patch", f"instruments/{pk}/", {"interval": 120})[0] == 403
    assert refused("NOORD", "patch", f"instrument-placements/{placement}/", {"installed_on": "2026-12-01"})[0] == 403
    assert refused("TSO", "patch", f"instruments/{pk}/", {"kind": "converter"}) == (400, "kind")
    assert record_test(party="NOORD")["author"] == "dso"


def test_a_dso_keeps_the_tests_of_an_instrument_that_left_and_learns_nothing_of_where_it_went(noord):
    pk, placement = placed()
    own = record_test(party="NOORD", date="2026-06-01")["id"]
    patch("NOORD", "instrument-placements", placement, removed_on="2026-07-01")
    post(
        "TSO",
        "instrument-placements",
        {"instrument": "PT-1", "station": "90201", "line": "1", "installed_on": "2026-08-01"},
    )
    record_test(party="ZUID", remark="zuid")
    assert (rows("instruments", "NOORD"), [row["id"] for row in rows("instrument-tests", "NOORD")]) == ([], [own])
    assert [row["station"] for row in rows("instrument-tests", "ZUID")] == ["90201", None]
    assert f"/instruments/{pk}/" not in page(noord, "instrument-test", own).text
    assert refused("NOORD", "delete", f"instrument-tests/{own}/")[0] == 403
    assert refused("NOORD", "patch", f"instrument-placements/{placement}/", {"removed_on": None})[0] == 403


def test_instruments_go_with_their_station_to_its_next_dso():
    placed(party="NOORD")
    record_test(party="NOORD")
    assert (
        world.api("TSO", "admin")
        .post("/api/v1/changes/", {"station": "101", "from": "2026-12-10", "dso": "ZUID"})
        .status_code
        == 201
    )
    seen = {
        party: [len(rows(route, party)) for route in ("instruments", "instrument-tests")] for party in ("NOORD", "ZUID")
    }
    assert seen == {"NOORD": [0, 0], "ZUID": [1, 1]}


def test_a_mistaken_instrument_is_removed_with_its_records_unless_one_is_signed():
    pk, _placement = placed()
    record_test()
    post("TSO", "plans", {"station": "101", "kind": "instrument_test", "serial": "PT-1", "date": "2027-11-02"})
    assert world.api("TSO").delete(f"/api/v1/instruments/{pk}/?reason=Typo").status_code == 204
    assert (rows("instruments"), rows("instrument-tests"), rows("plans")) == ([], [], [])
    pk, _placement = placed()
    post("TSO", f"instrument-tests/{record_test()['id']}/issue")
    assert refused("TSO", "delete", f"instruments/{pk}/?reason=Typo")[0] == 400


def test_removing_a_mistaken_line_puts_its_instruments_in_stock():
    pk = post("TSO", "lines", {"station": "101", "line": "3"})["id"]
    placed(line="3")
    assert world.api("TSO").delete(f"/api/v1/lines/{pk}/?reason=Typo").status_code == 204
    assert state() == ("in_stock", None)


def test_the_station_page_draws_each_part_with_its_state(noord):
    placed(on="2020-01-01")
    placed("EV-1", "converter")
    chain = text_of(page(noord, "station", "101").text.split('<ol class="chain"')[1].split("</ol>")[0])
    assert chain.endswith(
        "Meter N-1 OK Volume converter EV-1 OK Pressure transmitter PT-1 Overdue "
        "Temperature transmitter Place one Gas chromatograph Place one"
    )


def test_the_tsos_chromatograph_serves_its_gos_and_another_dso_sees_only_its_state(noord):
    post("TSO", "changes", {"station": "90201", "from": "2026-12-01", "gos": "Noord 1"})
    pk, placement = placed("GC-ZUID", "chromatograph", station="90201", owner="dso")
    patch("TSO", "instrument-placements", placement, serves_gos=True)
    placed()
    assert "· of the GOS" not in page(noord, "station", "101").text
    patch("TSO", "instruments", pk, owner="tso")
    for shown in (page(noord, "station", "101"), page(noord, "uncertainty", "101")):
        assert "zuid" not in shown.text.lower()
    assert "Gas chromatograph of the GOS OK" in text_of(page(noord, "station", "101"))


def hand_over(station="101"):
    change = {"station": station, "from": "2026-12-10", "dso": "ZUID"}
    assert world.api("TSO", "admin").post("/api/v1/changes/", change).status_code == 201


@pytest.mark.parametrize("how", ["placement", "line"])
def test_an_instrument_that_loses_its_placement_does_not_fall_back_to_the_stations_former_dso(how):
    line = post("NOORD", "lines", {"station": "101", "line": "9"})["id"]
    _pk, placement = placed(party="NOORD", line="9")
    hand_over()
    record_test(party="ZUID", date="2026-12-20")
    path = f"instrument-placements/{placement}/" if how == "placement" else f"lines/{line}/?reason=Mistake"
    response = world.api("ZUID").delete(f"/api/v1/{path}")
    assert response.status_code == 204, response.text
    assert [len(rows("instrument-tests", dso)) for dso in ("NOORD", "ZUID")] == [0, 1]


def test_a_former_dso_moves_no_due_date_and_sees_no_test_of_the_day_it_was_placed_elsewhere():
    _pk, placement = placed(party="NOORD")
    patch("NOORD", "instrument-placements", placement, removed_on="2026-12-01")
    elsewhere = {"instrument": "PT-1", "station": "90201", "line": "1", "installed_on": "2026-12-01"}
    post("TSO", "instrument-placements", elsewhere)
    noord, path = world.api("NOORD"), f"/api/v1/instrument-placements/{placement}/"
    assert (noord.patch(path, {"installed_on": None}).status_code, noord.delete(path).status_code) == (403, 403)
    record_test(party="ZUID")
    assert (rows("instrument-tests", "NOORD"), rows("instrument-tests")[0]["station"]) == ([], "90201")


def test_removing_an_instrument_that_came_by_a_swap_says_that_the_earlier_one_is_not_put_back():
    _pk, placement = placed()
    post("TSO", f"instrument-placements/{placement}/swap", {"instrument": "PT-2", "installed_on": "2026-12-01"})
    pk = rows("instruments", instrument="PT-2")[0]["id"]
    preview = world.api("TSO").delete(f"/api/v1/instruments/{pk}/?reason=Typo&dry_run=true").json()
    assert preview["notes"] == ["PT-1 is not put back. To do that, undo the swap."]
