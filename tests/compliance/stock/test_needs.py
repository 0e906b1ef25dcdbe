"""N-3 is overdue. ZUID's station control was due in 2025, and ZUID-2 is its meter whose term ends first."""

from itertools import product
from random import Random

import pytest

from compliance.stock.fit import share_out
from tests.compliance.instruments.actions import patch
from tests.compliance.records.actions import control, page, post, preview, rows, swap
from tests.stations.actions import Form, meter, placement

FIT = {"size": "G1600", "meter_diameter": 200, "pressure_class": "PN16", "qmin": "130"}


@pytest.fixture
def sized(fleet):
    for serial in ("N-3", "ZUID-2"):
        patch("TSO", "meters", placement(serial), **FIT)


def matched(party="TSO"):
    return {row["serial"]: row["spare"] or row["outcome"] for row in rows("spare-needs", party)}


def test_a_meter_without_a_size_cannot_be_matched(fleet):
    assert matched() == {"ZUID-2": "unknown", "N-3": "unknown"}


@pytest.mark.parametrize(
    ("differs", "expected"),
    [
        ({"size": "g 1600", "qmin": "80"}, "N-SPARE"),
        ({"pressure_class": None}, "N-SPARE"),
        ({"size": "G1000"}, "short"),
        ({"meter_diameter": 250}, "short"),
        ({"pressure_class": "ANSI 600"}, "short"),
        ({"qmin": "131"}, "short"),
    ],
)
def test_a_spare_fits_unless_a_known_detail_differs_and_serves_only_its_own_dso(sized, differs, expected):
    patch("TSO", "spares", meter("N-SPARE"), **FIT | differs)
    assert matched() == {"ZUID-2": "short", "N-3": expected}


def test_the_tsos_spare_is_counted_once_for_the_earliest_need_and_hidden_from_a_dso(sized):
    post("TSO", "spares", {"serial": "T-1"} | FIT)
    assert (matched(), matched("NOORD")) == ({"ZUID-2": "T-1", "N-3": "short"}, {"N-3": "short"})


def test_a_spare_must_be_sound_at_hand_and_have_a_term_left_at_that_station(sized):
    patch("TSO", "spares", meter("N-SPARE"), **FIT)
    recalibration = control(serial="N-SPARE", kind="recalibration", date="2022-06-01")  # 5 years at station 102
    assert matched("NOORD") == {"N-3": "short"}
    patch("TSO", "controls", recalibration, date="2026-06-01")
    assert matched("NOORD") == {"N-3": "N-SPARE"}
    sent = {"serial": "N-SPARE", "from": "2026-12-01", "state": "at_bench", "bench": "Lab", "expected_on": "2027-02-01"}
    post("NOORD", "whereabouts", sent)
    assert matched("NOORD") == {"N-3": "short"}


@pytest.mark.parametrize("station", ["101", "90201"])
def test_a_spare_that_is_planned_elsewhere_is_not_offered(sized, station):
    patch("TSO", "spares", meter("N-SPARE"), **FIT)
    swap("1", "N-SPARE", "2027-01-15", station=station)
    assert (matched()["N-3"], matched("NOORD")["N-3"]) == ("short", "short")


def test_a_meter_whose_swap_is_planned_names_its_successor_and_takes_no_spare(sized, tso):
    post("TSO", "spares", {"serial": "T-1"} | FIT)
    swap("2", "NEW-1", "2027-01-15", station="90201")
    assert matched() == {"ZUID-2": "NEW-1", "N-3": "T-1"}
    (row,) = rows("spare-needs", outcome="planned")
    assert row["remark"] == "Planned on 2027-01-15, which is after the due date."
    assert page(tso, "spare-needs").text.count("/swap/?serial=") == 1


def test_the_swap_form_warns_of_a_spare_that_does_not_fit(sized, noord):
    patch("TSO", "spares", meter("N-SPARE"), size="G1000")
    assert "differs from the meter that is taken out: Size" in preview(
        Form(noord, "placement-swap", placement("N-3")), serial="N-SPARE"
    )


def test_sharing_out_serves_as_many_as_any_choice_can_and_the_earliest_first():
    random = Random(17)
    for _ in range(200):
        candidates = [random.sample(range(4), random.randint(0, 3)) for _ in range(5)]
        choices = product(*([*own, None] for own in candidates))
        valid = (each for each in choices if len(set(each) - {None}) == 5 - each.count(None))
        best = max((5 - each.count(None), [spare is not None for spare in each]) for each in valid)
        given = share_out(candidates)
        assert (len(set(given.values())), [need in given for need in range(5)]) == best
        assert all(spare in candidates[need] for need, spare in given.items())
