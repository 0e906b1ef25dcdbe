"""The expected compressibilities are from NIST's AGA8 test tables, and from the SGERG-88 example of ISO 12213-3."""

from decimal import Decimal

import pytest

from common.faults import BadValue
from common.messages import LANGUAGES, Translator
from compliance import gas
from compliance.columns.gas import AMOUNTS
from core.ui.fields import typed_style
from tests import world
from tests.compliance.records.actions import post, refused, rows
from tests.pages import text_of
from tests.stations.actions import Form

_NAMES = "methane nitrogen carbon_dioxide ethane propane isobutane n_butane isopentane n_pentane hexane"
GULF_COAST, HIGH_N2 = (
    dict(zip(_NAMES.split(), figures.split(), strict=False))
    for figures in (
        "96.5222 0.2595 0.5956 1.8186 0.4596 0.0977 0.1007 0.0473 0.0324 0.0664",
        "81.441 13.465 0.985 3.3 0.605 0.1 0.104",
    )
)
ISO_GAS = {"calorific_value": "40.66", "relative_density": "0.581", "carbon_dioxide": "0.6", "hydrogen": "0"}
ASKED = {"method": "aga8", "gas": GULF_COAST, "pressure": "60", "temperature": "20"}


def read(cell):
    return AMOUNTS.read(cell, typed_style())


def converted(method, amounts, bar, celsius):
    gas.check(given := gas.Gas(method, read(amounts)))
    return gas.conversion(given, Decimal(bar), Decimal(celsius))


@pytest.mark.parametrize(
    ("bar", "celsius", "expected"),
    [
        ("1.01325", 0, (0.997412, 0.997422, 0.997675, 0.997685)),
        (60, 0, (0.847589, 0.847953, 0.866943, 0.866770)),
        (60, 20, (0.885078, 0.885386, 0.900309, 0.900248)),
        (120, 40, (0.851843, 0.852125, 0.876739, 0.876661)),
    ],
)
def test_a_composition_gives_nists_compressibility(bar, celsius, expected):
    found = [converted(x, each, bar, celsius).z for each in (GULF_COAST, HIGH_N2) for x in ("aga8", "gerg2008")]
    assert list(map(float, found)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("celsius", "z"), [("-3.15", 0.84084), ("16.85", 0.88007), ("56.85", 0.92996)])
def test_four_properties_give_the_standards_compressibility(celsius, z):
    assert float(converted("sgerg88", ISO_GAS, 60, celsius).z) == pytest.approx(z, abs=1e-5)


def test_a_total_near_100_is_scaled_to_it():
    scaled = {name: str(Decimal(amount) * Decimal("1.004")) for name, amount in HIGH_N2.items()}
    assert float(converted("aga8", scaled, 60, 0).z) == pytest.approx(0.866943, abs=1e-6)


def test_a_reader_may_calculate_a_factor(fleet):
    answer = world.api("NOORD", "reader").post("/api/v1/conversion-factors/", ASKED).json()
    factor = 60 / 1.01325 * 273.15 / 293.15 * 0.997412 / 0.885078
    assert [float(answer[name]) for name in ("z", "z_base", "factor")] == pytest.approx(
        [0.885078, 0.997412, factor], rel=2e-6
    )


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"gas": GULF_COAST | {"methane": "90"}}, "gas"),
        ({"gas": {"methane": "0.9", "nitrogen": "0.1"}}, "gas"),
        ({"gas": {"methane": "40", "nitrogen": "60"}}, "gas"),
        ({"gas": {"methane": "98", "isobutane": "1", "n_butane": "1"}}, "gas"),
        ({"gas": {"methane": "101", "nitrogen": "-1"}}, "gas"),
        ({"gas": {"methane": "99", "xenon": "1"}}, "gas"),
        ({"gas": {"methane": True}}, "gas"),
        ({"gas": {}}, "gas"),
        ({"gas": ISO_GAS}, "gas"),
        ({"method": "sgerg88"}, "gas"),
        ({"method": "sgerg88", "gas": ISO_GAS | {"calorific_value": "11.3"}}, "gas"),
        ({"method": "sgerg88", "gas": ISO_GAS | {"carbon_dioxide": None}}, "gas"),
        ({"method": "sgerg88", "gas": ISO_GAS | {"carbon_dioxide": "20"}}, "gas"),  # too light for that much CO2
        ({"method": "sgerg88", "gas": ISO_GAS, "pressure": "121"}, "pressure"),
        ({"method": "sgerg88", "gas": ISO_GAS, "temperature": "-24"}, "temperature"),
        ({"temperature": "293.15"}, "temperature"),
        ({"pressure": "0"}, "pressure"),
    ],
)
def test_what_a_method_does_not_cover_is_refused_at_its_field(fleet, change, field):
    response = world.api("TSO").post("/api/v1/conversion-factors/", ASKED | change)
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize(
    "text", ["CH4\t96,522\r\nN2\t3,478\r\n", "azote: 3.478 %; Méthane = 96.522%", "methaan;96.522\n\nstikstof;3.478;"]
)
def test_a_composition_is_read_as_people_paste_it(text):
    assert AMOUNTS.numbers(read(text)) == {"methane": Decimal("96.522"), "nitrogen": Decimal("3.478")}


@pytest.mark.parametrize("text", ["CH4 50\nmethane 50", "CH4", "96.5", "CH4 96.5 N2 3.5", "CH4 1 " * 1_000])
def test_an_unclear_composition_is_refused(text):
    with pytest.raises(BadValue):
        read(text)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_composition_is_read_back_as_each_language_shows_it(language):
    value = read(dict.fromkeys(AMOUNTS.table.by_name, "1.234"))
    assert read("\n".join(AMOUNTS.in_words(value, Translator(language, local=True)))) == value


def test_only_the_tso_records_a_gas_quality_and_only_the_stations_dso_reads_it(fleet):
    quality = {"station": "101", "from": "2026-01-01", "method": "aga8", "gas": HIGH_N2}
    assert refused("NOORD", "post", "gas-qualities/", quality)[0] == 403
    pk = post("TSO", "gas-qualities", quality)["id"]
    assert refused("TSO", "post", "gas-qualities/", quality) == (400, "from")
    assert refused("TSO", "patch", f"gas-qualities/{pk}/", {"method": "sgerg88"}) == (400, "gas")
    assert refused("NOORD", "delete", f"gas-qualities/{pk}/")[0] == 403
    assert (rows("gas-qualities", "NOORD"), rows("gas-qualities", "ZUID")) == ([quality | {"id": pk}], [])


def test_the_stations_page_calculates_with_todays_gas_or_says_that_it_assumes_one(fleet):
    def shown(**query):
        return text_of(world.portal("NOORD").get("/stations/101/gas/", query))

    assert "assumed typical H gas" in shown()
    for day, amounts in (("2026-01-01", HIGH_N2), ("2027-01-01", GULF_COAST)):
        typed = {"from": day, "method": "aga8", "gas": "\n".join(map(" ".join, amounts.items()))}
        Form(world.portal("TSO"), "gas-quality-add", "101").save(**typed)
    assert "Compressibility 0.900309" in (text := shown(pressure="60", temperature="20")) and "assumed" not in text
    assert "outside the range of AGA8 DETAIL" in shown(pressure="60", temperature="90")
