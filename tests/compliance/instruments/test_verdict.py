"""With the ISO gas, the reference factor at 15.0 bar and 8.0 °C is 14.8611."""

from decimal import Decimal

import pytest

from compliance.models import InstrumentTest
from compliance.records.verification import damaged_records
from tests import world
from tests.compliance.documents.reading import text_of as pdf_text
from tests.compliance.instruments.actions import patch, placed, readings, record_test, standard, state
from tests.compliance.records.actions import answer, page, post, preview, refused, rows, sent, standing
from tests.compliance.records.test_diagnosis import BAD_CONVERTER
from tests.compliance.test_gas import ISO_GAS
from tests.pages import text_of
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")
TEST = {"instrument": "PT-1", "date": "2026-12-01"}


def converter():
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-01-01", "method": "sgerg88", "gas": ISO_GAS})
    return placed("EV-1", "converter")[0]


def factor(value, pressure="15"):
    return [{"pressure": pressure, "temperature": "8", "factor": value}]


@pytest.mark.parametrize(
    ("kind", "reference", "reading", "error", "verdict"),
    [
        ("pressure_transmitter", "49.9", "50", "0.2", "pass"),  # of the reading: of the reference it would be 0.2004
        ("pressure_transmitter", "49.8999", "50", "0.201", "fail"),
        ("temperature_transmitter", "0", "-0.3", "-0.3", "pass"),
        ("temperature_transmitter", "-10", "-9.6999", "0.301", "fail"),
        ("chromatograph", "40", "40.2", "0.5", "pass"),
        ("chromatograph", "40", "39.79", "-0.525", "fail"),
    ],
)
def test_the_assumed_tolerance_of_each_kind_decides_and_includes_its_limit(kind, reference, reading, error, verdict):
    placed(kind=kind)
    found = record_test(as_found=readings((reference, reading)))
    assert (found["error_as_found"], found["verdict"]) == (error, verdict)


def test_the_points_as_left_decide_and_the_report_says_that_it_measured_wrong_before(tso):
    placed()
    found = record_test(as_found=readings(("19.8", "20")), as_left=readings(("19.99", "20")))
    assert (found["verdict"], found["error_as_found"], found["error_as_left"]) == ("pass", "1", "0.05")
    assert "As found it was 1 % off" in text_of(page(tso, "instrument-test", found["id"]))


def test_a_converter_is_compared_with_the_reference_factor_of_its_stations_gas():
    converter()
    found = record_test("EV-1", factors_as_found=factor("15.069"))
    assert (found["verdict"], found["gas_method"], found["gas_assumed"]) == ("fail", "sgerg88", False)
    assert Decimal(found["error_as_found"]) == pytest.approx(Decimal("1.399"), abs=Decimal("0.002"))


def test_a_converters_form_shows_the_reference_factor_and_the_error_while_one_types(tso):
    form = Form(tso, "instrument-test-add", converter())
    shown = preview(form, factors_as_found="15,0; 8,0; 15,077")  # 1.453% above 14.8611
    assert "Failed: the largest error is 1.45" in shown
    assert "14.861" in shown
    assert "outside the range of SGERG-88" in preview(form, factors_as_found="130; 8; 150")
    assert rows("instrument-tests") == []


def test_a_converter_without_a_gas_quality_is_marked_as_resting_on_an_assumed_gas():
    placed("EV-1", "converter")
    assert record_test("EV-1", factors_as_found=factor("14.9"))["gas_assumed"] is True


def test_gauge_pressures_are_asked_about_and_count_once_the_air_pressure_is_given():
    converter()
    gauge = TEST | {"instrument": "EV-1", "factors_as_found": factor("14.8611", "14")}
    assert refused("TSO", "post", "instrument-tests/", gauge)[:2] == (400, "factors_as_found")
    assert post("TSO", "instrument-tests", gauge | {"air_pressure": "1"})["verdict"] == "pass"
    placed()
    apart = TEST | {"as_found": readings(("10", "11.01"), ("20", "21.02"))}
    assert refused("TSO", "post", "instrument-tests/", apart)[:2] == (400, "as_found")


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({}, "as_found"),
        ({"as_found": readings(("0", "0"))}, "as_found"),
        ({"as_found": readings(("10", "11.5")), "verdict": "pass"}, "verdict"),
        ({"factors_as_found": factor("14.8")}, "factors_as_found"),
        ({"verdict": "pass", "date": "2026-12-26"}, "date"),
        ({"verdict": "pass", "standard": "EXPIRED"}, "standard"),
        ({"verdict": "pass", "second_standard": "PT-1"}, "second_standard"),
        ({"verdict": "pass", "standard": "LAST-DAY", "second_standard": "last-day"}, "second_standard"),
        ({"verdict": "pass", "instrument": "EXPIRED"}, "instrument"),
    ],
)
def test_an_impossible_test_is_refused_at_its_field(values, field):
    placed()
    standard("EXPIRED", expires_on="2026-11-30")
    standard("LAST-DAY", expires_on="2026-12-01")
    assert refused("TSO", "post", "instrument-tests/", TEST | values) == (400, field)
    assert record_test(standard="LAST-DAY")["standard"] == "LAST-DAY"


def test_a_test_keeps_its_tolerance_when_the_setting_changes():
    placed()
    earlier = record_test(date="2026-11-01", as_found=readings(("19.97", "20")))
    post("TSO", "instrument-settings", {"kind": "pressure_transmitter", "tolerance": "0.1", "interval": 6})
    assert patch("TSO", "instrument-tests", earlier["id"], remark="Dry day")["verdict"] == "pass"
    assert state() == ("ok", "2027-05-01")
    assert record_test(as_found=readings(("19.97", "20")))["verdict"] == "fail"
    assert (
        refused("NOORD", "post", "instrument-settings/", {"kind": "converter", "tolerance": "2", "interval": 99})[0]
        == 403
    )


def test_the_converters_tolerance_is_also_where_a_series_check_suspects_a_conversion():
    converter()
    assert "line B" in post("TSO", "series-checks", BAD_CONVERTER)["suspects"][0]
    post("TSO", "instrument-settings", {"kind": "converter", "tolerance": "1.5", "interval": 12})
    assert "No single part" in rows("series-checks", verdict="fail")[0]["suspects"][0]


def test_a_signed_test_changes_only_by_a_new_version_and_the_other_party_answers_it(spocs):
    placed()
    standard(certificate="CAL-9")
    pk = record_test(party="NOORD", standard="REF-1", as_found=readings(("19.99", "20")))["id"]
    assert (standing(), sent()) == ([], [])
    post("NOORD", f"instrument-tests/{pk}/issue")
    assert [mail.address for mail in sent()] == ["spoc@tso.example"]
    answer("TSO", "disputed", "The reference was cold.", instrument_test=pk)
    assert standing(instrument_test=pk) == [("tso", "disputed", False)]
    worse = {"as_found": readings(("19.9", "20")), "verdict": "pass"}
    assert refused("TSO", "patch", f"instrument-tests/{pk}/", worse | {"reason": "Mine"})[0] == 403
    assert refused("NOORD", "patch", f"instrument-tests/{pk}/", worse) == (400, "reason")
    corrected = patch("NOORD", "instrument-tests", pk, reason="Typing error", **worse)
    assert (corrected["verdict"], corrected["issued"]) == ("fail", 2)
    report = pdf_text(world.api("TSO").get(f"/api/v1/instrument-tests/{pk}/pdf/"))
    assert all(fact in report for fact in ("Failed: the largest error is 0.5", "REF-1 (CAL-9)", "Typing error"))
    assert list(damaged_records()) == []


def test_verify_finds_a_signed_test_that_was_changed_in_the_database():
    placed()
    post("TSO", f"instrument-tests/{record_test(as_found=readings(('19.99', '20')))['id']}/issue")
    InstrumentTest._base_manager.update(as_found="20; 20")
    assert list(damaged_records()) == ["The record of report PT-1 · 2026-12-01 · v1 is not as it was signed."]


def test_a_failure_is_mailed_to_both_parties_and_the_newest_test_sets_the_seal(spocs):
    placed(seal="S-1")
    record_test(verdict="fail", seal="S-3")
    assert sorted(mail.address for mail in sent()) == ["spoc@noord.example", "spoc@tso.example"]
    record_test(date="2026-06-01", seal="S-2")
    assert rows("instruments")[0]["seal"] == "S-3"


@pytest.mark.parametrize(("gauge", "is_outside"), [("9.5", False), ("15.5", True)])
def test_the_range_of_a_converter_is_compared_with_absolute_pressures(tso, gauge, is_outside):
    patch("TSO", "instruments", converter(), range_min="10", range_max="16")
    point = {"pressure": gauge, "temperature": "8", "factor": "13"}
    found = record_test("EV-1", factors_as_found=[point], air_pressure="1.013")
    assert ("outside the instrument’s range" in text_of(page(tso, "instrument-test", found["id"]))) is is_outside


def test_a_report_names_the_certificate_that_the_standard_had_and_not_its_renewal(tso):
    pk = standard(certificate="OLD-1", expires_on="2026-12-10")
    placed()
    test = record_test(standard="REF-1")["id"]
    patch("TSO", "instruments", pk, certificate="NEW-2", expires_on="2027-12-10")
    post("TSO", f"instrument-tests/{test}/issue")
    assert "REF-1 (OLD-1), valid until 10 Dec 2026" in text_of(page(tso, "instrument-test", test))
    patch("TSO", "instrument-tests", test, date="2026-12-11", reason="Wrong day")
    assert "REF-1 (NEW-2), valid until 10 Dec 2027" in text_of(page(tso, "instrument-test", test))


def test_a_converter_that_is_tested_before_it_is_placed_gets_the_gas_of_that_station():
    converter()
    found = record_test("EV-1", date="2026-02-28", factors_as_found=factor("14.8611"))
    assert (found["gas_assumed"], abs(Decimal(found["error_as_found"])) < Decimal("0.002")) == (False, True)


def test_a_converter_without_a_station_needs_its_gas():
    post("TSO", "instruments", {"instrument": "PT-1", "kind": "converter"})
    response = world.api("TSO").post("/api/v1/instrument-tests/", TEST | {"factors_as_found": factor("14.9")})
    assert (response.status_code, list(response.json())) == (400, ["gas_composition"])


def test_an_assumed_gas_gives_way_when_the_test_moves_to_a_day_with_a_known_one():
    converter()
    found = record_test("EV-1", date="2025-12-31", factors_as_found=factor("14.8611"))
    moved = patch("TSO", "instrument-tests", found["id"], date="2026-12-01")
    assert (found["gas_assumed"], moved["gas_assumed"]) == (True, False)


def test_a_test_that_is_entered_late_leaves_the_seal_of_a_later_placement():
    placed(on="2026-12-20", seal="SITE")
    record_test(seal="BENCH")
    assert rows("instruments")[0]["seal"] == "SITE"
