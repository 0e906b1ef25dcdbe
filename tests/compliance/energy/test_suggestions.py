"""A correction is filled in from the record or the flag that it starts from."""

from datetime import date
from decimal import Decimal

import pytest

from common.gas_time import GAS
from core.scope import unscoped
from metering.models import Flag
from stations.models import Line
from tests import world
from tests.compliance.energy.actions import draft, measure
from tests.compliance.instruments.actions import placed, readings, record_test
from tests.compliance.records.actions import check, control, page, post, swap
from tests.compliance.records.test_diagnosis import BAD_CONVERTER, HIDDEN_METER
from tests.compliance.test_gas import ISO_GAS
from tests.pages import text_of

pytestmark = pytest.mark.usefixtures("fleet")

CURVE = {"qmax": "1000", "as_found": [{"flow": "700", "error": "-1.3"}], "as_left": [{"flow": "700", "error": "0"}]}


def suggested(**query):
    response = world.api("NOORD").get("/api/v1/corrections/suggestion/", {"station": "101"} | query)
    assert response.status_code == 200, response.content
    values = response.json()["values"]
    return values | {name: values[name][:13] for name in ("from", "until") if name in values}


def flagged():
    with unscoped():
        one, other = Line.objects.filter(station__code="101").order_by("name")
        when = {"start": GAS.start(date(2026, 11, 1)), "end": GAS.start(date(2026, 12, 1)), "hours": 720}
        about = {"station": one.station, "line": one, "other_line": other, "kind": "share", "size": Decimal(25)}
        return Flag.objects.create(**when, **about, reason={}).pk


def test_a_failed_check_gives_the_error_against_the_other_line_from_the_last_good_check_to_the_swap():
    failed = check(volume_a="7896", volume_b="8000")
    swap("1", "N-SPARE", "2026-12-10")
    found = suggested(series_check=failed, line="1")
    assert [found[name] for name in ("error_percent", "from", "until", "shape")] == [
        *("-1.30", "2026-02-02T06", "2026-12-10T06", "ramp")
    ]
    found = suggested(series_check=failed, line="2")
    assert (found["error_percent"], found["until"][:10]) == ("1.32", "2026-12-25")


@pytest.mark.parametrize(("run", "error"), [(BAD_CONVERTER, "1.40"), (HIDDEN_METER, "0.09")])
def test_a_diagnosis_tells_the_error_of_the_whole_line(run, error):
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-01-01", "method": "sgerg88", "gas": ISO_GAS})
    assert suggested(series_check=check(**run), line="2")["error_percent"] == error


def test_the_benchs_curve_goes_before_the_check_and_is_offered_when_it_comes_later(noord):
    failed = check(volume_a="7896", volume_b="8000")
    assert "Correct the energy of line 1" in text_of(page(noord, "series-check", failed))
    measure()
    assert "energy in doubt" in text_of(page(noord, "station", "101"))
    pk = draft(series_check=failed)["id"]
    assert "energy in doubt" not in text_of(page(noord, "station", "101"))
    shown = text_of(page(noord, "series-check", failed))
    assert [each in shown for each in ("energy of line 1", "energy of line 2", "Energy in doubt")] == [
        False,
        True,
        False,
    ]
    swap("1", "N-SPARE", "2026-12-10")
    bench = control(serial="N-1", date="2026-12-20", **CURVE)
    found = suggested(series_check=failed, line="1")
    assert (found["control"], found["error_percent"], found["until"]) == (bench, None, "2026-12-10T06")
    assert "with a mean error of -1.30%. Use it instead." in text_of(page(noord, "correction", pk))
    assert (suggested(control=bench)["line"], suggested(control=bench)["from"]) == ("1", "2026-02-02T06")


def test_a_flag_gives_the_start_and_either_lines_error():
    flag = flagged()
    assert [suggested(flag=flag, line=line)["error_percent"] for line in ("", "1", "2")] == [None, "25", "-20.00"]
    found = suggested(series_check=check(volume_b="8112"), line="2")
    assert (found["from"], found["shape"]) == ("2026-11-01T06", "step")


@pytest.mark.parametrize(
    ("kind", "point", "error", "energy_only"),
    [
        ("chromatograph", ("40", "40.4"), 1.0, True),
        # At 16 bar and 10 °C, Z takes about 0.04 more per 1% of pressure, and 0.05% per K beside 1 / 283.
        ("pressure_transmitter", ("16", "16.16"), 1.04, None),
        ("temperature_transmitter", ("10", "12"), -0.80, None),
    ],
)
def test_an_instruments_test_gives_what_its_error_does_to_the_energy(tso, kind, point, error, energy_only):
    placed(kind=kind)
    record_test(date="2026-06-01")
    test = record_test(as_found=readings(point), as_left=readings((point[0], point[0])))["id"]
    found = suggested(instrument_test=test, line="1")
    assert float(found["error_percent"]) == pytest.approx(error, abs=0.02)
    assert (found["from"], found["until"], found["energy_only"]) == ("2026-06-02T06", "2026-12-01T06", energy_only)
    assert "Correct the energy of line 1" in text_of(page(tso, "instrument-test", test))


def test_another_dsos_record_suggests_nothing():
    query = {"station": "90201", "line": "1", "series_check": check(volume_b="8112")}
    assert world.api("ZUID").get("/api/v1/corrections/suggestion/", query).status_code == 400
    assert world.portal("ZUID").get("/stations/90201/new/correction/", query).status_code == 404


def test_the_choices_reach_back_beyond_the_period_and_count_the_hours_without_data():
    check(date="2026-10-21")
    measure()
    found = world.api("NOORD").get(f"/api/v1/corrections/{draft()['id']}/choices/").json()
    # Gas days 22 to 31 October have 241 hours, so halfway is one hour before the data.
    assert [(each["start"], each["step"], each["hours_without_data"]) for each in found] == [
        *(("chosen", 94_833, 0), ("last_good", 94_833, 241), ("halfway", 94_833, 1))
    ]


def test_a_flag_gives_its_own_period_and_one_after_the_failure_is_no_start():
    found = suggested(flag=flagged())
    assert (found["from"], found["until"]) == ("2026-11-01T06", "2026-12-01T06")
    assert suggested(series_check=check(date="2026-10-01", volume_b="8112"), line="2")["from"] == "2026-02-02T06"


def test_a_later_passed_check_ends_the_period():
    failed = check(date="2026-06-01", volume_b="8112")
    check(date="2026-07-01")
    assert suggested(series_check=failed, line="2")["until"] == "2026-07-01T06"


def test_a_conversion_fault_does_not_start_with_a_meter_or_end_with_a_sound_instrument():
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-01-01", "method": "sgerg88", "gas": ISO_GAS})
    swap("2", "N-SPARE", "2026-06-01")
    failed = check(**BAD_CONVERTER)
    placed("TT-1", "temperature_transmitter", line="2")
    placed(line="2")
    record_test("TT-1", date="2026-12-02", as_found=readings(("10", "10")))
    record_test(date="2026-12-05", as_found=readings(("15", "15.2")), as_left=readings(("15", "15")))
    found = suggested(series_check=failed, line="2")
    assert (found["from"], found["until"]) == ("2026-02-02T06", "2026-12-05T06")


def test_a_meters_curve_is_not_taken_for_a_line_whose_conversion_was_off_too():
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-01-01", "method": "sgerg88", "gas": ISO_GAS})
    failed = check(**HIDDEN_METER)
    control(serial="N-2", date="2026-12-20", **CURVE)
    assert suggested(series_check=failed, line="2")["error_percent"] == "0.09"


def test_a_meter_that_is_placed_elsewhere_on_the_day_of_its_control_is_corrected_where_it_had_measured(noord):
    swap("1", "N-SPARE", "2026-12-10")
    bench = control(serial="N-1", date="2026-12-20", **CURVE)
    swap("2", "N-1", "2026-12-20")
    assert "Correct the energy of line 1 at 101" in text_of(page(noord, "control", bench))
