"""Lists with all that people put in them besides their data."""

import pytest

from tests import world
from tests.compliance.mappings.pages import LOAD, PREVIEW, Page, results
from tests.compliance.register.builders import FLAT, load, remarks
from tests.formats.tables.files import xlsx

HEADER = ["station", "dso", "series", "annual_volume", "line", "serial", "installed_on"]


def row(number, dso="NOORD"):
    return [f"OS-{number}", dso, "no", 9_000_000, 1, f"K-{number}", "2015-03-01"]


@pytest.fixture
def tso(fleet):
    return world.portal("TSO")


def upload(client, **sheets):
    return Page.of_upload(client, xlsx(sheets), "own.xlsx")


def loaded(name):
    return {x["station"]: x[name] for x in world.rows(world.api("TSO"), "stations") if x["station"].startswith("OS-")}


def due(code):
    return results(world.api("TSO"))[code][1]


def test_sections_subtotals_and_a_legend_are_no_stations(tso):
    subtotal = ["Subtotaal West", None, None, 9_000_000]
    rows = [HEADER, ["West"], row(1), row(2), subtotal, ["Oost"], row(3), row(4), row(5), [], ["x", "aanwezig"]]
    page = upload(tso, Lijst=rows).press(PREVIEW)
    assert "“x aanwezig” is taken for a note, and is skipped." in page.text
    assert "This total row is skipped." in page.text
    page.press(LOAD)
    assert loaded("region") == {"OS-1": "West", "OS-2": "West", "OS-3": "Oost", "OS-4": "Oost", "OS-5": "Oost"}
    assert not {"West", "Oost", "x", "Subtotaal West"} & results(world.api("TSO")).keys()


def test_the_rest_of_a_list_with_sections_keeps_them_and_fits_the_mapping(tso):
    rows = [HEADER, ["West"], row(1), row(2), ["Oost"], [*row(3)[:-1], "2015-13-45"]]
    page = upload(tso, Lijst=rows).press(PREVIEW).press("Go on with the sound stations")
    page.press(page.html.xpath("normalize-space(//button[@value='load'])"))
    rest = Page.of_upload(tso, tso.get(f"/files/{page.pk}/rest.xlsx").getvalue(), "own-rest.xlsx")
    rest.mend(2, "2015-03-01").press("Preview with these corrections").press(LOAD)
    assert loaded("region") == {"OS-1": "West", "OS-2": "West", "OS-3": "Oost"}


def test_a_section_for_each_dso_gives_the_dso(tso):
    def without_dso(cells):
        return [cells[0], *cells[2:]]

    header, one, two, three = map(without_dso, (HEADER, row(1), row(2), row(3)))
    upload(tso, Lijst=[header, ["NOORD"], one, two, ["ZUID"], three]).press(PREVIEW).press(LOAD)
    assert loaded("dso") == {"OS-1": "NOORD", "OS-2": "NOORD", "OS-3": "ZUID"}


def test_a_station_with_only_its_code_is_not_taken_for_a_heading(tso):
    assert "A value is required here." in upload(tso, Lijst=[HEADER, row(1), ["OS-2"], row(3)]).text


def test_a_row_that_a_correction_empties_is_gone(tso):
    page = Page.of_upload(tso, "station,dso,series,line,serial,installed_on\n?,,,,,\nOS-1,NOORD,no,1,K-1,2015\n")
    page.mend(2, "").press("Preview with these corrections").press(LOAD)
    assert loaded("dso") == {"OS-1": "NOORD"}


def test_a_sum_without_a_label_is_no_volume_where_the_mapping_gives_the_dso(tso):
    text = "station,series,annual_volume,serial 1\nOS-1,no,,K-1\n,,4000000,\n"
    page = Page.of_upload(tso, text).fill("No column gives “DSO”", "Net Noord").press(PREVIEW)
    assert "This total row is skipped." in page.text


def test_a_saved_dso_for_all_rows_is_confirmed_for_other_stations(tso):
    text = "station,series,serial 1\nOS-{0},no,K-{0}\n"
    Page.of_upload(tso, text.format(1)).fill("No column gives “DSO”", "Net Noord").press(PREVIEW).press(LOAD)
    assert not Page.of_upload(tso, text.format(1) + "\n").asks_for_mapping
    assert "The mapping gives every row to NOORD." in Page.of_upload(tso, text.format(2)).text


def test_repeated_headers_that_are_not_known_belong_to_their_meter(tso):
    header = ["Locatiesleutel", "RNB", "Serie", *["Serienr", "Geplaatst", "Serienr EVHI"] * 2]
    page = upload(tso, Lijst=[header, ["OS-1", "NOORD", "✓", "K-1", 2015, "E-1", "K-2", 2016, "E-2"]])
    page.press(PREVIEW).press(LOAD)
    meters = world.rows(world.api("TSO"), "meters", station="OS-1")
    assert {x["serial"]: x["custom_fields"]["Serienr EVHI"] for x in meters} == {"K-1": "E-1", "K-2": "E-2"}


def test_a_check_in_series_is_not_guessed_to_be_a_control(tso):
    page = upload(tso, Parc=[[*HEADER, "Dernier contrôle en série"], [*row(1), "2026-02-01"]])
    assert page.chosen("Dernier contrôle en série") == "Last series check"


def test_marks_in_a_column_per_year_are_asked_once_for_all_years(tso):
    years = [["Serienr", 2020, 2021, 2022, 2026], ["K-1", "R", None, None, "gepland"], ["K-2", None, None, "R", None]]
    page = upload(tso, Lijst=[HEADER, row(1), row(2)], Werk=years)
    assert page.text.count("“R” means") == 1
    page.fill("“R” means", "Revision with recalibration").press(PREVIEW).press(LOAD)
    assert (due("OS-1"), due("OS-2")) == ({"meter_control K-1": "2035-01-01"}, {"meter_control K-2": "2037-01-01"})


def test_a_word_far_down_a_column_of_dates_is_asked(tso):
    rows = [[*row(number), 1970 + number] for number in range(45)]
    page = upload(tso, Lijst=[[*HEADER, "Revisie"], *rows, [*row(99), "zie map"]])
    assert page.chosen("“zie map” means") == "Nothing: leave it empty"


def test_a_years_volume_in_kwh_is_ignored_without_a_mapping():
    merged = load(f"{FLAT},Volume 2025 (kWh)\n501,NOORD,no,1,K-1,2015,100\n")
    assert "This column is not known, and is ignored." in remarks(merged)
    assert not merged.register["volumes"]


def test_energy_is_not_guessed_to_be_a_volume(tso):
    page = upload(tso, Lijst=[[*HEADER[:3], "Verbruik 2025 (kWh)"], [*row(1)[:3], 99_000_000]])
    assert page.chosen("Verbruik 2025 (kWh)") == "Custom field of the station"


def volumes(*years):
    header = [*HEADER[:3], *HEADER[4:], *(f"Volume {year}" for year in years)]
    return [
        header,
        *([*row(x)[:3], *row(x)[4:], *[size] * len(years)] for x, size in enumerate((8_000, 9_000, 150_000))),
    ]


def test_volumes_in_thousands_are_asked_about_though_one_is_large(tso):
    assert upload(tso, Lijst=volumes(2024)).chosen("The figures are in") == "thousands of m³(n)"


def test_a_new_year_is_offered_the_unit_of_the_year_before(tso):
    upload(tso, Lijst=volumes(2024)).fill("The figures are in", "m³(n)").press(PREVIEW)
    assert upload(tso, Lijst=volumes(2024, 2025)).chosen("The figures are in", "Volume 2025") == "m³(n)"
