from decimal import Decimal

import pytest

from compliance.gas import Gas
from compliance.instruments.uncertainty import Part, combined, sensitivities
from tests.compliance.instruments.actions import placed, readings, record_test
from tests.compliance.records.actions import control, page, rows
from tests.pages import text_of

GULF_COAST = (
    "methane 96.5222\nnitrogen 0.2595\ncarbon_dioxide 0.5956\nethane 1.8186\npropane 0.4596\nisobutane 0.0977\n"
    "n_butane 0.1007\nisopentane 0.0473\nn_pentane 0.0324\nhexane 0.0664"
)


def test_independent_parts_add_in_squares_and_are_expanded_by_two():
    # The squares are 1/3, then 0.1² + 0.3²/3 = 0.04, then (0.3² / 3) × 0.5² = 0.0075. Their sum is 0.380833.
    parts = [
        Part(Decimal(1)),
        Part(Decimal("0.5"), Decimal("-0.3"), Decimal("0.2")),
        Part(Decimal("0.3"), sensitivity=Decimal("0.5")),
    ]
    expanded, shares = combined(parts)
    assert (round(expanded, 4), [str(round(each, 1)) for each in shares]) == (
        Decimal("1.2342"),
        ["87.5", "10.5", "2.0"],
    )
    assert [part.is_assumed for part in parts] == [True, False, True]


def test_a_test_without_a_stated_uncertainty_is_assumed_to_have_a_third_of_the_tolerance():
    part = Part(Decimal("0.6"), Decimal(0))
    assert (part.standard_uncertainty, part.is_assumed) == (Decimal("0.1"), True)


def test_a_real_gas_is_more_sensitive_than_an_ideal_one_as_nists_table_shows():
    # At 60 bar Z rises from 0.847589 to 0.885078 between 0 and 20 °C: with 1/T, that is 0.570% per kelvin.
    per_percent, per_kelvin = sensitivities(Gas("aga8", GULF_COAST), Decimal(60), Decimal(10))
    assert float(per_kelvin) == pytest.approx(0.570, abs=0.01)
    assert float(per_percent) == pytest.approx(1 / 0.867, abs=0.02)  # Z falls about linearly with the pressure


def test_a_lines_budget_takes_each_parts_latest_test_and_marks_what_is_assumed(fleet, noord):
    control(serial="N-1", qmax="1000", as_left=[{"flow": "500", "error": "0.3", "uncertainty": "0.2"}])
    placed("GC-1", "chromatograph")
    record_test("GC-1", date="2026-06-01", as_found=readings(("40", "40")))
    record_test("GC-1", as_found=readings(("40", "39.88")), uncertainty="0.2")
    first, second = rows("uncertainties", "NOORD", station="101")
    parts = {part["part"]: (part["standard_uncertainty"], part["assumed"]) for part in first["parts"]}
    assert (parts["meter"], parts["chromatograph"], parts["converter"]) == (
        ("0.200", False),
        ("0.200", False),
        ("0.289", True),
    )
    # 0.04 + 0.04 + 0.0833, and about 0.0144 and 0.0047 for the transmitters at 16 bar.
    assert (first["uncertainty"], first["assumed"], first["reliable"]) == ("0.85", True, True)
    assert second["parts"][0]["standard_uncertainty"] == "0.577"
    assert "Line 1: ± 0.85% Partly assumed" in text_of(page(noord, "uncertainty", "101"))


def test_a_budget_says_so_if_a_part_has_failed(fleet):
    placed()
    record_test(verdict="fail")
    assert [row["reliable"] for row in rows("uncertainties", station="101")] == [False, True]


def test_a_control_that_does_not_count_does_not_lower_the_meters_uncertainty(fleet):
    about = {"serial": "N-1", "kind": "recalibration", "qmax": "1000"}
    control(**about, date="2020-10-01", as_left=[{"flow": "500", "error": "0.3", "uncertainty": "0.2"}])
    control(**about, accredited=False, as_left=[{"flow": "500", "error": "0", "uncertainty": "0.01"}])
    assert rows("uncertainties", station="101")[0]["parts"][0]["standard_uncertainty"] == "0.200"  # √(0.1² + 0.3² / 3)
