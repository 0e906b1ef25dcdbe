"""From a failing series check to a compliant station and its cost statement, as both parties."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests import world
from tests.compliance.documents.reading import text_of

pytestmark = pytest.mark.browser


def click(page, name):
    page.locator("main").locator("a, button, summary").get_by_text(name, exact=True).first.click()


def fill(page, **values):
    for name, value in values.items():
        field = page.locator(f"main [name={name}]")
        field.select_option(value) if field.evaluate("field => field.tagName") == "SELECT" else field.fill(value)


def downloaded(page, name):
    with page.expect_download() as download:
        click(page, name)
    return text_of(download.value.path().read_bytes())


def test_a_failed_check_is_put_right_and_paid_for(sign_in):
    world.load(world.FLEET)
    tso, dso = sign_in("TSO", width=390), sign_in("NOORD")

    dso.goto("/stations/101/")
    click(dso, "Record the preparation")
    fill(dso, prepared_at="2026-12-20T08:00")
    click(dso, "Save")

    # Meter A rolls over: 1,000,000 − 996,000 + 1,000 = 5,000. Against 5,070 that is 1.4%.
    tso.goto("/stations/101/")
    click(tso, "Record a series check")
    click(tso, "Counters of meter A")
    fill(tso, date="2026-12-20", volume_b="5070", converted_start_a="996000", converted_end_a="1000")
    expect(tso.locator("#preview")).to_contain_text("The end reading is below the start")
    fill(tso, rollover_a="yes")
    expect(tso.locator("#preview")).to_contain_text("Failed: the meters are 1.40% apart")
    click(tso, "Save")
    case = tso.locator("#case")
    expect(case).to_contain_text("deadline 20 Mar 2027")  # 90 days on
    expect(case.locator(".badge.doubt")).to_have_count(2)
    click(tso, "Sign and issue")
    click(tso, "Sign and issue")
    expect(tso.locator("h1")).to_contain_text("Issued")

    dso.reload()
    click(dso, "The series check of 20 Dec 2026 failed. Open its case.")
    click(dso, "Record the restoring")
    fill(dso, restored_at="2026-12-20T15:00")
    click(dso, "Save")
    click(dso, "Acknowledge")
    click(dso, "Acknowledge")
    report = downloaded(dso, "PDF")
    for fact in (
        "1.40% apart",
        "signed by Tso engineer",
        "Noord engineer (Net Noord) 20 Dec 2026, 15:00",
        "Acknowledged",
    ):
        assert fact in report

    dso.locator("#case article", has_text="N-2").get_by_role("link", name="Swap").click()
    click(dso, "Cost of the replacement")
    fill(dso, installed_on="2026-12-22", serial="N-SPARE", amount="18000.50", paid_by="tso")
    expect(dso.locator("#preview")).to_contain_text("22 Dec 2056")  # 30 years for the new meter
    click(dso, "Swap the meter")
    expect(dso.locator("#case")).to_contain_text("Pass a series check of N-1 against meter N-SPARE")

    click(tso, "Record a series check")
    fill(tso, date="2026-12-23", volume_a="8000", volume_b="8008")
    expect(tso.locator("#preview")).to_contain_text("Passed: the meters are 0.10% apart")
    click(tso, "Save")
    dso.reload()
    expect(dso.locator("#case h2")).to_have_text(re.compile(r"Settled\s+since 23.Dec.2026"))

    dso.goto("/stations/101/")
    expect(dso.locator("h1")).to_have_text("101 Chênée OK")
    click(dso, "Costs")
    click(dso, "Add a cost")
    fill(dso, date="2026-12-23", kind="series_measurement", amount="400.25", paid_by="dso")
    click(dso, "Save")

    # The DSO owns the metering, so it owes the 18,000.50 that the TSO paid, less the 400.25 of the TSO's measuring.
    for page in (dso, tso):
        page.goto("/cost-statements/NOORD/2026/")
        expect(page.locator(".statement h2")).to_contain_text("Net Noord owes the TSO 17,600.25 euro.")
        click(page, "Approve…")
        page.locator("main .primary").click()
    expect(tso.locator(".statement h2")).to_contain_text("Locked")
    assert "17,600.25" in downloaded(tso, "PDF")
    (statement,) = world.rows(world.api("NOORD"), "cost-statements", year=2026)
    assert (statement["borne_by_tso"], statement["borne_by_dso"]) == ("940.25", "18000.50")  # 540.00 was on record


def test_a_faulty_converter_is_found_and_both_meters_stay(sign_in):
    world.load(world.FLEET)
    tso, dso = sign_in("TSO", width=390), sign_in("NOORD")

    tso.goto("/stations/101/")
    click(tso, "Details")
    click(tso, "Gas quality")
    click(tso, "Record a gas quality")
    fill(tso, method="sgerg88", gas="Hs 11.29\nrelative density 0.581\nCO2 0.6", **{"from": "2026-01-01"})
    click(tso, "Save")
    expect(tso.locator("main")).to_contain_text("11.29 is outside the range of SGERG-88, which is 20 to 48")
    fill(tso, gas="Hs 40.66\nrelative density 0.581\nCO2 0.6")
    click(tso, "Save")
    fill(tso, pressure="15", temperature="8")
    click(tso, "Calculate")
    expect(tso.locator("#factor")).to_contain_text("14.861")

    dso.goto("/stations/101/")
    click(dso, "Place an instrument")
    fill(dso, kind="converter", line="2", instrument="EV-2", installed_on="2026-03-01")
    click(dso, "Place the instrument")

    tso.goto("/stations/101/new/series-check/")
    for section in (
        "Counters of meter A",
        "Counters of meter B",
        "Reference pressure and temperature, for a diagnosis",
    ):
        click(tso, section)
    fill(tso, date="2026-12-20", volume_a="14861", volume_b="15067")
    fill(tso, unconverted_start_a="0", unconverted_end_a="1000", unconverted_start_b="0", unconverted_end_b="1006")
    fill(tso, pressure_a="15.0", temperature_a="8.0", pressure_b="14.9", temperature_b="7.8")
    expect(tso.locator("#preview")).to_contain_text("1.39% apart and the meters 0.01%")
    click(tso, "Save")
    expect(tso.locator("#case")).to_contain_text("Suspect the converter or the transmitters of line B")
    assert "14.7704" in downloaded(tso, "PDF")
    case_page = tso.url

    # 14.977 is 1.40% above line B's reference factor of 14.7704.
    click(tso, "Test EV-2")
    fill(tso, date="2026-12-21", factors_as_found="14.9; 7.8; 14.977")
    expect(tso.locator("#preview")).to_contain_text(
        re.compile(r"Failed: the largest error is 1\.(39|4).*14\.770(3[5-9]|4[0-4])", re.S)
    )
    fill(tso, factors_as_left="14.9; 7.8; 14.772", seal="S-2")
    expect(tso.locator("#preview")).to_contain_text("Passed: the largest error is 0.01")
    click(tso, "Save")
    click(tso, "Sign and issue")
    click(tso, "Sign and issue")
    assert "it has measured wrong before this test" in downloaded(tso, "PDF")

    tso.goto(case_page)
    expect(tso.locator("#case tbody")).to_contain_text("EV-2")
    click(tso, "Record the cause")
    fill(tso, kind="instrument", description="The pressure transmitter read 0.2 bar high, and was adjusted.")
    click(tso, "Save")

    dso.goto(tso.url)
    click(dso, "Accept the cause")
    click(dso, "Accept")
    expect(dso.locator("#case")).to_contain_text("Pass a series check of the same two meters")

    click(tso, "Record a series check")
    fill(tso, date="2026-12-23", volume_a="8000", volume_b="8008")
    click(tso, "Save")
    dso.reload()
    expect(dso.locator("#case h2")).to_contain_text("Settled")
    dso.goto("/stations/101/")
    expect(dso.locator("h1")).to_have_text("101 Chênée OK")
    expect(dso.locator("#lines a.code")).to_have_text(["N-1", "N-2"])
    expect(dso.locator(".chain .converter").last).to_have_text(re.compile(r"EV-2\s+OK"))
    tso.goto("/stations/101/")
    for page in (dso, tso):
        boxes = [part.bounding_box() for part in page.locator(".chain li").all()]
        assert (len(boxes), [pair for pair in combinations(boxes, 2) if overlap(*pair)]) == (10, [])


def overlap(a, b):
    return all(a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in (("x", "width"), ("y", "height")))
