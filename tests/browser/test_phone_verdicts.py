"""The phone and the server judge the same cases. Where the spec gives the verdict, both must give that."""

import random
from decimal import Decimal

import pytest

from common.faults import Refused
from common.messages import Translator
from compliance import diagnosis, gas, measuring
from compliance.columns.series_results import check_readings, has_passed
from compliance.field import forms
from compliance.field.gas_tables import compressibility_table
from compliance.instruments import verdict
from compliance.records import instrument_report, series_report
from core.ui.fields import ColumnForm

pytestmark = pytest.mark.browser

WORDS = Translator()
GASES = [
    gas.Gas("sgerg88", "calorific_value 40.66\nrelative_density 0.581\ncarbon_dioxide 0.6\nhydrogen 0"),
    gas.Gas("aga8", "methane 81.5\nnitrogen 13.5\ncarbon_dioxide 1\nethane 3.3\npropane 0.7"),
    gas.Gas("gerg2008", "methane 88\nnitrogen 1\ncarbon_dioxide 1.5\nethane 7\npropane 2.5"),
    *gas.TYPICAL.values(),
]
PAIR = {"line_a": "1", "line_b": "2", "serial_a": "A", "serial_b": "B"}
JUDGE = """async ([cases, gases]) => {
    const { judge } = await import("/static/field/judging.js");
    return cases.map(each => judge({ ...each, gas: gases[each.gas] }, true));
}"""


def case(form, values, expected=None, gas=0):
    tolerance = str(verdict.ASSUMED.get(form, {}).get("tolerance", ""))
    values = {"date": "2026-12-01"} | {name: str(value) for name, value in values.items()}
    return {"form": form, "values": values, "gas": gas, "tolerance": tolerance, "expected": expected}


def volumes(a, b, expected=None):
    return case("check", PAIR | {"volume_a": a, "volume_b": b}, expected)


def counters(start, end, rollover, expected):
    return case(
        "check",
        PAIR | {"converted_start_a": start, "converted_end_a": end, "rollover_a": rollover, "volume_b": 8000},
        expected,
    )


def diagnosed(a, b, expected=None, gas=0):
    """A line is its unconverted and its converted volume, its pressure and its temperature."""
    names = ("unconverted_end", "volume", "pressure", "temperature")
    values = {f"{name}_{side}": x for side, line in (("a", a), ("b", b)) for name, x in zip(names, line, strict=True)}
    return case("check", PAIR | values | {"unconverted_start_a": 0, "unconverted_start_b": 0}, expected, gas)


def known_cases():
    return [
        *(volumes(8000, 8080, "pass"), volumes(8080, 8000, "pass"), volumes(8000, "8080,000001", "fail")),
        *(volumes("0,3", "0.303", "pass"), volumes(99_000_000_000, "99990000000.000001", "fail")),
        *(
            volumes("8 000", "8.010,5", "pass"),
            volumes("8’000", "8,081.0", "fail"),
            volumes("1.000.000", 10**6, "pass"),
        ),
        *(
            volumes(each, 8000, "refused")
            for each in ("8.000", "8,000", "0", "-8000", "8o00", "", "1,2,3", "1.1234567")
        ),
        *(counters(995_000, 3000, "yes", "pass"), counters(995_000, 3000, "", "refused")),
        *(counters(400_000, 3000, "yes", "refused"), counters(5, 5, "", "refused"), counters(5, "", "", "refused")),
        diagnosed((1000, 14861, "15.0", "8.0"), (1006, 15067, "14.9", "7.8"), "fail"),
        diagnosed((1000, 14861, "15.0", "8.0"), (1024, 14875, "14.9", "7.8"), "fail"),
        diagnosed((1000, 14861, "15,000", "8.0"), (1006, 14859, "14.9", "7.8"), "pass"),
        diagnosed((1000, 14861, "15.0", "8.0"), (1006, 14859, "14.9", ""), "refused"),
        case("pressure_transmitter", {"as_found": "9,98; 10"}, "pass"),
        case("pressure_transmitter", {"as_found": "9,979999; 10"}, "fail"),
        case("pressure_transmitter", {"as_found": "15 16", "as_left": "15\t15,01\n\n20, 20.01"}, "pass"),
        *(case("pressure_transmitter", {"as_found": each}, "refused") for each in ("0; 1", "15", "1; 2; 3", "15 150")),
        case("temperature_transmitter", {"as_found": "-5; −5,3"}, "pass"),
        case("temperature_transmitter", {"as_found": "0; 0\n10; 10.300001"}, "fail"),
        case("chromatograph", {"as_found": "40; 40,2"}, "pass"),
        case("chromatograph", {"as_found": "40; 39,799999"}, "fail"),
        case("converter", {"factors_as_found": "15; 8; 14,8611"}, "pass"),
        case("converter", {"factors_as_found": "14; 8; 14,8611", "air_pressure": 1}, "pass"),
        case("converter", {"factors_as_found": "14,9; 7,8; 14,8611"}, "fail"),
    ]


def random_cases(chance):
    def near(number, percent, places):
        return round(Decimal(number) * Decimal(1 + chance.uniform(-percent, percent) / 100), places)

    for _ in range(100):
        a, used = near(10 ** chance.randint(4, 9), 50, chance.choice((0, 1, 2, 6))), chance.randrange(len(GASES))
        yield volumes(a, near(a, 2, 2))
        yield volumes(a, round(a * Decimal("1.01"), 6) + chance.choice((-1, 0, 1)) * Decimal("0.000001"))
        for kind in ("pressure_transmitter", "temperature_transmitter", "chromatograph"):
            yield case(kind, {"as_found": "\n".join(f"{x}; {near(x, 0.6, 4)}" for x in (12, 40, 60))})
        bar, celsius = near(43, 97, 2), near(20, 200, 2)
        factor = gas.conversion(GASES[used], bar, celsius).factor
        yield case("converter", {"factors_as_found": f"{bar}; {celsius}; {near(factor, 0.8, 5)}"}, gas=used)
        other = (near(9000, 1.5, 0), near(9000, 1.5, 0), near(bar, 0.5, 2), near(celsius, 1, 2).max(-20).min(60))
        yield diagnosed((9000, 9000, bar, celsius), other, gas=used)


def by_the_server(case):
    """Return the verdict and its sentence."""
    form = ColumnForm(forms.columns_of(case["form"]), case["values"], values={})
    if not form.is_valid():
        return "refused", ""
    values, gas_used = form.values, diagnosis.gas_columns(GASES[case["gas"]])
    try:
        if case["form"] == "check":
            values |= measuring.volumes(values) | gas_used
            values |= diagnosis.meter_deviation(values)
            check_readings(values)
            return "pass" if has_passed(values) else "fail", next(series_report.verdict(values, WORDS)).text
        values |= {"kind": case["form"], "tolerance": Decimal(case["tolerance"])}
        values |= gas_used if case["form"] == "converter" else {}
        values["verdict"] = verdict.verdict_of(values)
        return values["verdict"], next(instrument_report.verdict(values, WORDS)).text
    except Refused:
        return "refused", ""


def test_the_phone_gives_the_servers_verdict(sign_in):
    page = sign_in("TSO")
    page.goto("/my-day/")
    cases = [*known_cases(), *random_cases(random.Random(19))]
    undecided = 0
    for each, phone in zip(cases, page.evaluate(JUDGE, [cases, list(map(compressibility_table, GASES))]), strict=True):
        said, (right, sentence) = "refused" if phone["faults"] else phone["verdict"], by_the_server(each)
        assert each["expected"] in (None, right), each
        from_the_table = each["form"] == "converter" or "pressure_a" in each["values"]
        if from_the_table and not said and not each["expected"]:
            undecided += 1
            continue
        assert said == right, (each, phone)
        assert from_the_table or not sentence or phone["remarks"][0]["text"] == sentence, (each, phone)
    assert undecided < 10


def test_the_phones_conversion_factor_is_well_within_its_margin(sign_in):
    page, chance = sign_in("TSO"), random.Random(19)
    page.goto("/my-day/")
    points = [
        (x, f"{chance.uniform(0.9, 86):.2f}", f"{chance.uniform(-20, 60):.2f}")
        for x in range(len(GASES))
        for _ in range(200)
    ]
    script = """async ([points, gases]) => {
        const { conversionFactor } = await import("/static/field/gas.js");
        const { Big } = await import("/static/field/numbers.js");
        return points.map(([gas, bar, celsius]) => conversionFactor(gases[gas], Big(bar), Big(celsius))?.toString());
    }"""
    *factors, outside = page.evaluate(script, [[*points, (0, "90", "10")], list(map(compressibility_table, GASES))])
    exact = (gas.conversion(GASES[used], Decimal(bar), Decimal(celsius)).factor for used, bar, celsius in points)
    worst = max(abs(Decimal(own) / right - 1) * 100 for own, right in zip(factors, exact, strict=True))
    assert worst < Decimal("0.005") and outside is None
