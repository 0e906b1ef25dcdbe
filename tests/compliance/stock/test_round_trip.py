from datetime import date

import pytest

from compliance.assessments import differences
from tests.compliance.instruments.actions import patch, reminded
from tests.compliance.records.actions import control, page, post, preview, refused, rows, swap
from tests.pages import table_rows, text_of
from tests.stations.actions import Form, meter, placement

pytestmark = pytest.mark.usefixtures("fleet")
SENT = {"serial": "N-1", "from": "2026-11-05", "state": "at_bench", "bench": "Flow lab", "order_number": "PO-7"}


def where(serial="N-1", party="TSO"):
    assert list(differences()) == []
    return rows("stock", party, serial=serial)[0]["state"]


def listed(client, **query):
    return [row[0] for row in table_rows(page(client, "spares", **query))]


def test_a_swap_takes_both_indexes_the_seals_and_the_reason_and_its_undoing_takes_them_back(noord):
    typed = {"closing_index": "9123456", "closing_seal": "S-1", "removal_reason": "control", "opening_index": "12"}
    Form(noord, "placement-swap", placement("N-1")).save(serial="N-SPARE", opening_seal="S-2", **typed)
    out, incoming = (rows("meters", serial=serial)[0] for serial in ("N-1", "N-SPARE"))
    assert [out[name] for name in typed] == ["9123456", "S-1", "control", None]
    assert (incoming["opening_index"], incoming["opening_seal"], incoming["closing_index"]) == ("12", "S-2", None)
    assert (where(), len(rows("acceptances"))) == ("awaiting_shipment", 1)
    assert refused("TSO", "patch", f"meters/{out['id']}/", {"closing_index": "1"})[0] == 403
    post("NOORD", f"meters/{incoming['id']}/undo", {})
    assert (rows("meters", serial="N-1")[0]["closing_index"], rows("whereabouts")) == (None, [])


def test_a_closing_index_needs_a_removal_and_one_below_the_opening_index_is_asked_about():
    pk = patch("TSO", "meters", placement("N-1"), opening_index="500")["id"]
    assert refused("TSO", "patch", f"meters/{pk}/", {"closing_index": "900"}) == (400, "closing_index")
    assert refused("TSO", "patch", f"meters/{pk}/", {"closing_index": "400", "removed_on": "2026-12-01"})[:2] == (
        400,
        "closing_index",
    )


def test_a_meter_goes_to_the_bench_is_reminded_when_late_and_comes_back_ready(spocs, noord):
    swap("1", "N-SPARE", "2026-11-02", state="awaiting_shipment")
    post("NOORD", "whereabouts", SENT | {"expected_on": "2026-12-25"})
    assert (where(), reminded("bench_return")) == ("at_bench", [])
    assert reminded("bench_return", date(2026, 12, 26)) == [("Return of meter N-1", ["spoc@noord.example"])]
    patch("NOORD", "whereabouts", rows("whereabouts")[0]["id"], expected_on="2026-12-24")
    assert (where(), listed(noord, state="late")) == ("late", ["N-1"])
    assert "late back from a bench: 1" in text_of(page(noord, "dashboard"))
    Form(noord, "whereabouts-add", meter("N-1")).save(state="ready", location="Shelf 4")
    assert (where(), reminded("bench_return")) == ("ready", [])


def test_a_failed_meter_that_is_out_says_that_it_is_in_doubt_and_awaits_shipment(noord):
    control(serial="N-1", outcome="fail")
    swap("1", "N-SPARE", "2026-11-02")
    shown = text_of(page(noord, "meter", meter("N-1")))
    assert "Awaiting shipment (assumed) In doubt Meter failed a control" in shown
    control(serial="N-1", date="2026-12-01")
    assert where() == "ready"


def test_meters_that_are_scrapped_or_left_long_ago_are_no_spares_but_can_be_found(noord):
    swap("1", "NEW-1", "2021-12-24", station="102")
    swap("1", "NEW-2", "2021-12-25", station="102")
    swap("2", "NEW-3", "2026-12-01", state="scrapped")
    assert [where(serial) for serial in ("N-3", "NEW-1", "N-2")] == ["gone", "not_recorded", "scrapped"]
    assert (sorted(listed(noord)), listed(noord, state="gone"), listed(noord, q="N-2")) == (
        ["N-SPARE", "NEW-1"],
        ["N-3"],
        ["N-2"],
    )
    assert '<option value="N-3">' not in page(noord, "placement-swap", placement("NEW-2")).text


def test_a_scrapped_meter_cannot_be_placed_and_one_at_a_bench_is_warned_of(noord):
    entry = post("NOORD", "whereabouts", SENT | {"serial": "N-SPARE"})["id"]
    assert "not at hand: At a bench" in preview(Form(noord, "placement-swap", placement("N-1")), serial="N-SPARE")
    patch("NOORD", "whereabouts", entry, state="scrapped")
    incoming = {"station": "101", "line": "1", "serial": "N-SPARE", "installed_on": "2026-12-01"}
    assert refused("NOORD", "post", "swaps/", incoming) == (400, "serial")


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"from": "2026-11-01"}, "from"),
        ({"from": "2026-12-26"}, "from"),
        ({"bench": None}, "bench"),
        ({"expected_on": "2026-11-04"}, "expected_on"),
        ({"state": "ready", "expected_on": "2027-01-01"}, "expected_on"),
    ],
)
def test_impossible_whereabouts_are_refused_at_their_field(values, field):
    swap("1", "N-SPARE", "2026-11-02")
    assert refused("NOORD", "post", "whereabouts/", SENT | values) == (400, field)


def test_whereabouts_end_with_the_next_placement_and_stay_with_the_dso_that_had_the_meter():
    swap("1", "N-SPARE", "2026-11-02")
    post("NOORD", "whereabouts", SENT)
    swap("1", "N-1", "2026-11-20", station="90201")
    swap("1", "ZUID-SPARE", "2026-12-01", station="90201")
    assert (where(party="ZUID"), rows("whereabouts", "ZUID")) == ("not_recorded", [])
    assert [row["order_number"] for row in rows("whereabouts", "NOORD")] == ["PO-7"]
