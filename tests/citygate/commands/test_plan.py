import json

import openpyxl
import pytest

from citygate.cli import main

# By road from the base, A lies 14.455 km to the north and B twice as far. C has no coordinates, and is overdue.
REGISTER = """station,name,dso,series,latitude,longitude,check_months,line,serial,installed_on,last_series_check
A,=Aa,NOORD,yes,50.6,4.5,,1,A1,2020-01-01,2026-06-01
B,Bb,NOORD,yes,50.7,4.5,okt-mei,1,B1,2020-01-01,2026-06-20
C,Cc,NOORD,yes,,,,1,C1,2020-01-01,2025-11-01
D,Dd,NOORD,yes,53.5,4.5,,1,D1,2020-01-01,2026-06-01
E,Ee,NOORD,yes,50.6,4.5,,1,E1,2020-01-01,2026-10-01
F,Ff,NOORD,no,50.6,4.5,,1,F1,2020-01-01,
G,Gg,NOORD,yes,50.6,4.5,,1,G1,,
"""


@pytest.fixture
def plan(capsys, clock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "register.csv").write_text(REGISTER)
    (tmp_path / "crew.csv").write_text("person,latitude,longitude,regions\nAnn,50.5,4.5,Wset\n")

    def run(*more):
        period = "--from", "2027-01-01", "--until", "2027-09-30"
        return main(["plan", "register.csv", "--crew", "crew.csv", *period, *more]), *capsys.readouterr()

    return run


def test_it_plans_the_checks_that_fall_due_and_says_what_it_left_out(plan):
    status, out, err = plan("--format", "json")
    document = json.loads(out)
    visits = [(each["station"], each["date"], each["person"]) for each in document["visits"]]
    assert (status, visits) == (0, [("C", "2027-01-04", "Ann"), ("A", "2027-05-31", "Ann"), ("B", "2027-05-31", "Ann")])
    assert document["km"] == 57.82 and 57.7 < document["km_bound"] <= 57.82
    assert "overdue" in document["visits"][0]["remark"] and "no coordinates" in document["visits"][0]["remark"]
    assert [(x["station"], x["due"], "867 km" in x["cause"]) for x in document["unplaced"]] == [
        ("D", "2027-06-01", True)
    ]
    assert "Station G is not planned" in err and "Ann works in Wset, where there is no station" in err


def test_it_writes_text_a_csv_file_and_a_workbook(plan, tmp_path):
    text = plan()[1]
    assert "2027-05-31  Ann     B        Bb    2027-06-20\n" in text and "too far for a day" in text
    assert text.endswith("Visits: 3; days: 2; km: 58; not placed: 1.\n")
    assert plan("--format", "csv")[1].splitlines()[-1].startswith(",,,D,Dd,2027-06-01,The station is too far")
    assert plan("--output", "plan.xlsx")[:2] == (0, "")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [(sheet.title, sheet.max_row - 1) for sheet in book] == [("visits", 3), ("unplaced", 1), ("days", 2)]
    assert (book["visits"]["E3"].value, book["visits"]["E3"].data_type) == ("=Aa", "s")


def test_it_plans_with_the_figures_of_the_environment(plan, monkeypatch):
    monkeypatch.setenv("CITYGATE_PLAN_DETOUR", "2.6")
    monkeypatch.setenv("CITYGATE_PLAN_CHECK_MINUTES", "240")
    # Two checks no longer fit in a day, and each km counts twice.
    assert json.loads(plan("--format", "json")[1])["km"] == pytest.approx(2 * (28.91 + 57.82), abs=0.02)
    for name, value in (("DAY_MINUTES", "9.5"), ("WINDOW_DAYS", "365")):
        monkeypatch.setenv(f"CITYGATE_PLAN_{name}", value)
        status, out, err = plan()
        assert (status, out) == (2, "") and f"CITYGATE_PLAN_{name} takes a whole number from" in err


def test_it_reads_the_register_as_it_was_on_the_first_day_unless_told_otherwise(plan):
    def due(*more):
        document = json.loads(plan("--format", "json", "--from", "2026-05-01", "--until", "2026-12-31", *more)[1])
        return {each["station"] for each in document["visits"]}

    assert (due(), due("--as-of", "2026-12-01")) == ({"A", "B", "C", "E"}, {"C"})


def test_a_dsos_calendar_year_decides_each_due_date(plan, tmp_path):
    tables = {
        "parties": "code,name,role,series_interval\nNOORD,Noord,dso,calendar_year",
        "stations": "station,dso,series\nA,NOORD,yes",
        "meters": "station,line,serial,installed_on\nA,1,A1,2026-03-01",
    }
    (tmp_path / "register.csv").unlink()
    (folder := tmp_path / "register.csv").mkdir()
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    visits = json.loads(plan("--format", "json", "--until", "2028-12-31")[1])["visits"]
    assert [(x["date"], x["due"]) for x in visits] == [("2027-12-31", "2027-12-31"), ("2028-12-29", "2028-12-31")]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (("--until", "2026-12-31"), "cannot end before it starts"),
        (("--until", "2031-01-01"), "At most 3 years"),
        (("--output", "crew.csv"), "would replace a file of the input"),
        (("--output", "register.csv"), "would replace a file of the input"),
        (("--crew", "nobody.csv"), "nobody.csv"),
        (("--crew", "register.csv"), "register.csv"),
    ],
)
def test_bad_input_is_refused(plan, more, message):
    status, out, err = plan(*more)
    assert (status, out) == (2, "") and message in err


def test_it_warns_of_a_base_whose_coordinates_are_swapped(plan, tmp_path):
    (tmp_path / "crew.csv").write_text("person,latitude,longitude\nAnn,50.5,4.5\nBob,4.5,50.5\n")
    status, _out, err = plan()
    assert status == 0 and "Bob: The nearest station is" in err and "Ann" not in err
