"""With this gas, line A at 15.0 bar and 8.0 °C has the factor 14.8611, and line B at 14.9 bar and 7.8 °C 14.7704."""

import pytest

from compliance.assessments import differences
from compliance.records.verification import damaged_records
from tests import world
from tests.compliance.records.actions import RUN, check, page, post, preview, refused, rows
from tests.compliance.test_gas import HIGH_N2, ISO_GAS
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import errors, load, send
from tests.pages import text_of
from tests.stations.actions import Form

CONDITIONS = {"pressure_a": "15.0", "temperature_a": "8.0", "pressure_b": "14.9", "temperature_b": "7.8"}
FIGURES = ("deviation_percent", "meter_deviation_percent", "conversion_error_b_percent", "verdict")


def run(actual_b, volume_b, conditions=CONDITIONS):
    counters = {"unconverted_start_a": "0", "unconverted_end_a": "1000", "unconverted_start_b": "0"}
    return RUN | conditions | counters | {"volume_a": "14861", "unconverted_end_b": actual_b, "volume_b": volume_b}


BAD_CONVERTER, HIDDEN_METER, SOUND = run("1006", "15067"), run("1024", "14875"), run("1006", "14859")


@pytest.fixture(autouse=True)
def quality(fleet):
    return post("TSO", "gas-qualities", {"station": "101", "from": "2026-01-01", "method": "sgerg88", "gas": ISO_GAS})


def stored(pk, *names):
    row = world.api("NOORD").get(f"/api/v1/series-checks/{pk}/").json()
    return tuple(row[name] for name in names)


def status():
    assert list(differences()) == []
    return [row["status"] for row in rows("cases")]


def test_a_faulty_converter_is_told_from_sound_meters():
    pk = check(**BAD_CONVERTER)
    assert stored(pk, *FIGURES) == ("1.39", "0.01", "1.40", "fail")
    assert stored(pk, "conversion_error_a_percent", "gas_assumed", "warnings") == ("0.00", False, [])
    assert stored(pk, "suspects") == (
        ["Suspect the converter or the transmitters of line B: its conversion error is 1.40%."],
    )


def test_a_converter_cannot_hide_a_meter(noord):
    pk = check(**HIDDEN_METER)
    assert stored(pk, *FIGURES) == ("0.09", "1.77", "-1.65", "fail")
    assert [each[:15] for each in stored(pk, "suspects")[0]] == ["Suspect a meter", "Suspect the con"]
    assert [row["deviation_percent"] for row in rows("cases")] == ["1.77"]
    assert "1.77% apart" in rows("obligations", station="101", kind="corrective")[0]["reason"]
    shown = text_of(page(noord, "series-check", pk))
    assert "0.09% apart and the meters 1.77%" in shown and "factor 14.8611 14.7704" in shown
    assert refused("TSO", "patch", f"series-checks/{pk}/", {"verdict": "pass"}) == (400, "verdict")


def test_without_conditions_unequal_unconverted_volumes_ask_for_them(tso):
    verdict, apart, (warning,) = stored(pk := check(**run("1024", "14875", {})), "verdict", FIGURES[1], "warnings")
    assert (verdict, apart) == ("pass", None) and warning.startswith("The unconverted volumes are 2.40% apart")
    form = Form(tso, "series-check-edit", pk)
    assert "Failed: the converted volumes are 0.09% apart and the meters 1.77%" in preview(form, **CONDITIONS)
    form.save(**CONDITIONS)
    assert status() == ["open"]
    Form(tso, "series-check-edit", pk).save(**dict.fromkeys(CONDITIONS, ""))
    assert status() == []


def test_two_converters_that_err_alike_pass_and_are_both_suspected():
    pk = check(**SOUND | {"volume_a": "14564", "volume_b": "14562"})  # 2% low
    verdict, suspects = stored(pk, "verdict", "suspects")
    assert (verdict, [each[-7:] for each in suspects]) == ("pass", ["-2.00%."] * 2)


def test_gauge_pressures_need_the_air_pressure():
    gauge = SOUND | {"pressure_a": "14.0", "pressure_b": "13.9"}
    assert refused("TSO", "post", "series-checks/", gauge)[:2] == (400, "pressure_a")
    assert stored(check(**gauge, air_pressure="1.0"), *FIGURES) == ("0.01", "0.01", "0.00", "pass")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"temperature_b": None}, "temperature_b"),
        ({"volume_a": None, "volume_b": None, "deviation": "0.09"}, "volume_a"),
        ({"pressure_b": "130"}, "pressure_b"),
        ({"pressure_a": "0.3"}, "pressure_a"),
        ({"temperature_a": "-30"}, "temperature_a"),
        ({"unconverted_end_b": "0"}, "unconverted_end_b"),
        ({"gas_method": "aga8"}, "gas_composition"),
        ({"gas_method": "aga8", "gas_composition": {"methane": "90"}}, "gas_composition"),
    ],
)
def test_impossible_conditions_are_refused_at_their_field(change, field):
    assert refused("TSO", "post", "series-checks/", SOUND | change) == (400, field)


def test_a_check_keeps_its_gas_when_the_stations_changes(quality):
    post("TSO", f"series-checks/{(pk := check(**BAD_CONVERTER))}/issue")
    tso, url = world.api("TSO"), f"/api/v1/series-checks/{pk}/"
    before = tso.get(url).json()
    assert tso.patch(f"/api/v1/gas-qualities/{quality['id']}/", {"method": "aga8", "gas": HIGH_N2}).status_code == 200
    assert tso.put(url, before).json() == before and before["gas_composition"] == ISO_GAS
    assert list(damaged_records()) == []


def test_an_assumed_gas_is_marked_and_a_correction_takes_the_real_one(tso, quality):
    pk = check(**SOUND | {"date": "2025-12-01"})
    assert "assumed typical H gas" in text_of(page(tso, "series-check", pk))
    world.api("TSO").patch(f"/api/v1/gas-qualities/{quality['id']}/", {"from": "2025-01-01"})
    assert stored(pk, "gas_assumed") == (True,)
    Form(tso, "series-check-edit", pk).save()
    assert stored(pk, "gas_assumed", "conversion_error_b_percent") == (False, "0.00")


def test_one_pressure_for_the_run_is_judged_with_the_real_compressibility():
    # 120 / 1.01325 × 273.15 / 313.15 × 0.997675 / 0.876739 = 117.553, where 1 − p/450 would give 140.9.
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-06-01", "method": "aga8", "gas": HIGH_N2})
    values = run("1000", "117553", {"pressure": "120", "temperature": "40"}) | {"volume_a": "123000"}
    (warning,) = stored(check(**values), "warnings")[0]
    assert "of meter A make about 117553 m³(n)" in warning.replace(",", "")


def test_a_file_gets_the_same_diagnosis_and_loads_again_as_nothing_new(tso):
    tables = {"series_checks": "\n".join(map(",".join, (HIDDEN_METER, HIDDEN_METER.values())))}
    load(tso, tables)
    (row,) = rows("series-checks", verdict="fail")
    assert (tuple(map(row.get, FIGURES)), row["gas_composition"]) == (("0.09", "1.77", "-1.65", "fail"), ISO_GAS)
    assert send(tso, bytes(Workbook.of(tso))).status == "unchanged"
    assert send(tso, tables | {"volumes": "station,year,volume\n101,2025,48000000"}).status == "unchanged"
    # A workbook that knows only the converted deviation adds no pass.
    assert send(tso, {"series_checks": "station,date,deviation\n101,2026-12-01,0.09"}).status == "unchanged"

    book = Workbook.of(tso)
    book.row("series_checks", date="2026-12")["unconverted_end_b"] = 1006
    load(tso, bytes(book))
    assert (stored(row["id"], *FIGURES[1::2]), status()) == (("0.01", "pass"), [])


def test_a_files_check_takes_the_gas_quality_in_the_same_file(tso):
    checks = "\n".join(map(",".join, (SOUND, SOUND.values())))
    qualities = "station,from,method,gas\n101,2026-11-01,GERG-2008,CH4 90; N2 {}"
    assert errors(send(tso, {"gas_qualities": qualities.format(5)})) == [("gas_qualities", 2, "gas")]
    load(tso, {"gas_qualities": qualities.format(10), "series_checks": checks})
    (row,) = rows("series-checks", date="2026-12-01")
    assert (row["gas_method"], row["gas_composition"]) == ("gerg2008", {"methane": "90", "nitrogen": "10"})


def test_a_failure_by_the_meters_alone_is_told_from_a_pass_and_known_by_its_deviation(tso):
    rough_pass = dict.fromkeys(HIDDEN_METER, "") | {"station": "101", "date": "2026-12"}
    lines = ([*HIDDEN_METER, "verdict"], [*HIDDEN_METER.values(), "fail"], [*rough_pass.values(), "pass"])
    load(tso, {"series_checks": "\n".join(map(",".join, lines))})
    assert sorted(row["verdict"] for row in rows("series-checks", date_from="2026-12-01")) == ["fail", "pass"]
    assert send(tso, {"series_checks": "station,date,deviation\n101,2026-12,1.77"}).status == "unchanged"


def test_an_export_has_the_gas_qualities_and_can_swap_their_dates(tso):
    post("TSO", "gas-qualities", {"station": "101", "from": "2026-06-01", "method": "aga8", "gas": HIGH_N2})
    book = Workbook.of(tso)
    first, second = book["gas_qualities"]
    first["from"], second["from"] = second["from"], first["from"]
    load(tso, bytes(book))
    assert [(row["method"], row["gas"]) for row in rows("gas-qualities")] == [("sgerg88", ISO_GAS), ("aga8", HIGH_N2)]
