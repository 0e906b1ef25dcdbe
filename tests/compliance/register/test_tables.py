from datetime import date
from decimal import Decimal

import pytest

from common.rough_dates import RoughDate
from common.text import fold
from compliance.register.tables import FLAT, TABLES
from tests.compliance.register.builders import (
    BASE,
    CHECKS,
    COSTS,
    METERS,
    content,
    error,
    load,
    only,
    remarks,
    split,
    tables,
    values,
)
from tests.formats.tables.files import xlsx

ENGLISH = (
    "station;name;dso;series;node;capacity;metering_owner;regulation_owner;line;serial;installed_on;annual_volume;"
    "last_control;last_control_kind;last_series_check\n"
    "1;Aye;N;yes;K1;500;tso;dso;1;A;2001-05-14;9;2016-04-05;revision;2026-02-03\n"
    "2;Mol;N;no;K2;600;dso;tso;1;B;2001-05-14;9;2016-04-05;recalibration;\n"
)
DUTCH = (
    "Leveringspunt;Injectiepunt;DNB;Serieschakeling;Knooppunt;Capaciteit;Telling;Ontspanning;Meetlijn;Serienummer;"
    "Plaatsingsdatum;Jaarvolume;Laatste controle;Soort controle;Laatste serieschakeling\n"
    "1;Aye;N;ja;K1;500;TNB;DNB;1;A;2001-05-14;9;2016-04-05;revisie;2026-02-03\n"
    "2;Mol;N;nee;K2;600;DNB;VNB;1;B;2001-05-14;9;2016-04-05;herijking;\n"
)
FRENCH = (
    "Point de fourniture;Nom;GRD;Mise en série;Nœud;Capacité;Comptage;Détente;Ligne;Numéro de série;Date de pose;"
    "Volume annuel;Dernier contrôle;Type de contrôle;Dernière mise en série\n"
    "1;Aye;N;oui;K1;500;GRT;GRD;1;A;2001-05-14;9;2016-04-05;révision;2026-02-03\n"
    "2;Mol;N;non;K2;600;GRD;GRT;1;B;2001-05-14;9;2016-04-05;réétalonnage;\n"
)
WITHOUT_ACCENTS = FRENCH.translate(str.maketrans({"é": "e", "è": "e", "ô": "o", "œ": "oe"}))


@pytest.mark.parametrize("text", [DUTCH, DUTCH.replace("Injectiepunt", "Naam"), FRENCH, WITHOUT_ACCENTS])
def test_headers_and_values_may_be_dutch_or_french(text):
    assert content(load(text)) == content(load(ENGLISH))
    assert values(load(text), "stations", "series", "node", "capacity", "metering_owner", "regulation_owner") == [
        (True, "K1", 500, "tso", "dso"),
        (False, "K2", 600, "dso", "tso"),
    ]


@pytest.mark.parametrize("table", [*TABLES, FLAT], ids=lambda table: table.name)
def test_no_spelling_means_two_columns_of_a_table(table):
    spellings = [each for column in table.columns for each in {fold(column.name), *column.spellings()}]
    assert len(spellings) == len(set(spellings))


@pytest.mark.parametrize(
    "names",
    [
        ("Partijen", "Leveringspunten", "Gasmeters"),
        ("1. Parties", "STATIONS", "compteurs (2)"),
        ("Blad1", "Blad2", "Blad3"),
    ],
)
def test_a_table_is_known_by_its_name_in_any_language_or_by_its_columns(names):
    workbook = xlsx(dict(zip(names, map(split, BASE.values()), strict=True)))
    assert content(load(workbook)) == content(load(tables()))


def test_a_sheet_that_holds_no_table_is_reported():
    assert "todo.csv: No table is recognised here" in remarks(load(tables(todo="call Mol\n")))


def test_an_empty_file_in_a_folder_is_reported():
    assert remarks(load(tables(controls=""))) == "controls.csv: This file is empty, and is ignored."


@pytest.mark.parametrize(("given", "missing"), [("stations", "meters"), ("meters", "stations")])
def test_stations_and_meters_are_required(given, missing):
    assert f"The table “{missing}” is missing" in error(only(**{given: BASE[given]}))


def test_an_unknown_dso_and_a_missing_tso_are_created_and_reported():
    merged = load(only(stations="station,dso,series\n010,Net Oost,no\n020,net oost,no\n", meters=METERS))
    assert values(merged, "parties", "name", "role") == [("TSO", "tso"), ("Net Oost", "dso")]
    assert values(merged, "parties", "code")[0] == "TSO"
    assert remarks(merged).count("is created") == 2


@pytest.mark.parametrize(
    ("cell", "side"),
    [(cell, "tso") for cell in ("tso", "TNB", "VNB", "GRT", "TG", "transgas")]
    + [(cell, "dso") for cell in ("dso", "DNB", "GRD", "NOORD", "Net Noord")],
)
def test_an_owner_or_payer_is_a_side_or_one_of_the_two_parties(cell, side):
    stations = f"station,dso,series,operator\n010,Net Noord,no,{cell}\n"
    merged = load(tables(stations=stations, costs=COSTS + f"010,2020-01-01,revision,10,{cell},\n"))
    assert values(merged, "stations", "dso", "operator") == [("NOORD", side)]
    assert values(merged, "costs", "paid_by") == [side]


def test_another_dso_cannot_be_an_owner():
    message = error(tables(stations="station,dso,series,operator\n010,NOORD,no,ZUID\n"))
    assert message.startswith("stations.csv, row 2, column “operator”: “ZUID” is neither")


def test_a_change_replaces_only_its_filled_cells_from_its_day():
    station = load(tables(changes="station,from,dso,series\n010,2020-01-01,Net Zuid,\n")).facts.stations[0]
    assert [station.on(date(2019, 12, 31), "dso"), station.on(date(2020, 1, 1), "dso")] == ["NOORD", "ZUID"]
    assert station.on(date(2020, 1, 1), "series") is True


def test_a_placement_date_may_be_empty_or_a_year():
    merged = load(tables(meters=METERS + "010,1,A,,\n010,2,B,2001,\n"))
    assert values(merged, "placements", "installed_on") == [None, RoughDate.whole_year(2001)]
    assert "installed_on" not in remarks(merged)


def test_a_row_without_a_serial_is_a_meter_of_its_own():
    merged = load(tables(meters=METERS + "010,1,,2001-05-14,\n010,2,?,2001-05-14,\n"))
    assert values(merged, "meters", "serial") == ["?010-1-2001-05-14", "?010-2-2001-05-14"]


def test_an_empty_outcome_is_a_pass():
    merged = load(tables(controls="serial,date,kind,outcome\nA,2016-04-05,revision,\n"))
    assert values(merged, "controls", "outcome") == ["pass"]


SWAPPED = METERS + "010,1,A,2001-05-14,2020-03-02\n010,1,C,2020-03-02,\n010,2,B,2001-05-14,\n"


def test_a_series_check_measures_the_meters_that_stood_there_that_day():
    checks = CHECKS + "010,2020-03-01,1,80,2,80.5\n010,2020-03-03,1,80,2,80\n"
    assert values(
        load(tables(meters=SWAPPED, series_checks=checks)), "series_checks", "serial_a", "serial_b", "volume_b"
    ) == [
        ("A", "B", Decimal("80.5")),
        ("C", "B", 80),
    ]


def test_on_the_day_of_a_swap_a_series_check_needs_the_serial():
    check = CHECKS + "010,2020-03-02,1,80,2,80"
    assert "row 2, column “serial_a”" in error(tables(meters=SWAPPED, series_checks=check + "\n"))
    assert values(load(tables(meters=SWAPPED, series_checks=check + ",C\n")), "series_checks", "serial_a") == ["C"]


def test_a_verdict_pass_alone_is_a_check_without_readings():
    [check] = load(tables(series_checks="station,date,verdict\n010,2020-03-02,pass\n")).facts.series_checks
    assert (check.readings, check.passed) == ((), True)
