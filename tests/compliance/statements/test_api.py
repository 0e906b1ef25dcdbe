import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from openapi_schema_validator import OAS30Validator, oas30_format_checker

from tests import world
from tests.compliance.statements.actions import add_costs, approve, figures, lock, path, read


def test_a_year_has_a_row_for_every_dso_in_scope_zeros_too(costs, tso, noord):
    assert world.rows(tso, "cost-statements", year=2025) == [
        {"dso": "NOORD", "year": 2025, "status": "open", "unallocated": "0.00"}
        | {"borne_by_tso": "540.30", "borne_by_dso": "7820.30", "dso_owes_tso": "6959.80"},
        {"dso": "ZUID", "year": 2025, "status": "open", "unallocated": "0.00"}
        | {"borne_by_tso": "0.00", "borne_by_dso": "0.00", "dso_owes_tso": "0.00"},
    ]
    assert [row["dso"] for row in world.rows(noord, "cost-statements", year=2025)] == ["NOORD"]
    assert world.rows(noord, "cost-statements", dso="ZUID") == []


def test_without_a_year_the_statements_with_lines_are_listed_latest_first(costs, tso):
    def listed(**query):
        return [(row["dso"], row["year"]) for row in world.rows(tso, "cost-statements", **query)]

    assert listed() == [("NOORD", 2026), ("ZUID", 2026), ("NOORD", 2025)]
    assert listed(sort="-borne_by_tso") == [("ZUID", 2026), ("NOORD", 2025), ("NOORD", 2026)]
    lock()
    assert listed(status="locked") == [("NOORD", 2025)]


def test_the_balance_is_negative_when_the_tso_owes_and_exact_at_any_size(tso):
    add_costs(*(f"101,2024-01-{day:02},series_measurement,999999999.99,dso,{day}" for day in range(1, 31)))
    assert figures(read(tso, year=2024)) == ["29999999999.70", "0.00", "0.00", "-29999999999.70"]


def test_a_line_says_who_bears_it_why_and_who_owes(costs, noord):
    line = read(noord)["lines"][0]
    assert line.pop("cost_id") == world.rows(noord, "costs", q="REV")[0]["id"]
    assert "owner of the metering" in line.pop("reason")
    assert line == {
        "date": "2025-03-01",
        "station": "101",
        "kind": "revision",
        "reference": "REV",
        "amount": "7500.10",
        "paid_by": "tso",
        "borne_by": "dso",
        "dso_owes_tso": "7500.10",
        "corrects": None,
        "reversal": False,
    }


def test_an_impossible_year_is_refused_by_name(tso):
    browser = world.portal("TSO")
    for year in ("0", "1919", "2200", "99999", "-1", "2025.5", "soon", "9" * 40):
        response = tso.get("/api/v1/cost-statements/", {"year": year})
        assert (response.status_code, list(response.json())) == (400, ["year"]), year
        assert browser.get("/cost-statements/", {"year": year}).status_code == 400


def test_another_dsos_statement_is_as_absent_as_an_impossible_one(fleet):
    program, browser = world.api("NOORD"), world.portal("NOORD")
    checksum = read(world.api("TSO"), "ZUID", 2026)["checksum"]
    for which in ("ZUID/2026", "TSO/2026", "NOBODY/2026", "NO%00ORD/2026", "NOORD/0", "NOORD/99999"):
        for end in ("", "pdf/", "xlsx/"):
            assert program.get(f"/api/v1/cost-statements/{which}/{end}").status_code == 404
            assert browser.get(f"/cost-statements/{which}/{end}").status_code == 404
        assert program.post(f"/api/v1/cost-statements/{which}/approve/", {"checksum": checksum}).status_code == 404
        assert browser.post(f"/cost-statements/{which}/approve/?checksum={checksum}").status_code == 404


def test_answers_conform_to_the_schema(unowned, tso):
    schema = Client().get("/api/v1/schema/", {"format": "json"}).json()
    one = "/api/v1/cost-statements/{dso}/{year}/"
    for route, method, status, response in (
        ("/api/v1/cost-statements/", "get", 200, tso.get("/api/v1/cost-statements/")),
        (one, "get", 200, tso.get(path())),
        (f"{one}approve/", "post", 200, approve(tso, year=2026)),
        (f"{one}approve/", "post", 400, approve(tso)),
        (f"{one}approve/", "post", 409, approve(tso, checksum="0")),
    ):
        assert response.status_code == status
        shape = schema["paths"][route][method]["responses"][str(status)]["content"]["application/json"]["schema"]
        validator = OAS30Validator(shape | {"components": schema["components"]}, format_checker=oas30_format_checker)
        validator.validate(response.json())


@pytest.mark.slow
def test_the_number_of_queries_does_not_grow_with_costs_years_or_dsos(costs, tso):
    browser = world.portal("TSO")

    def queries():
        with CaptureQueriesContext(connection) as made:
            for client, start in ((tso, "/api/v1"), (browser, "")):
                for end in ("", "NOORD/2025/"):
                    assert client.get(f"{start}/cost-statements/{end}").status_code == 200
        return len(made)

    lock()
    queries()  # a token's first use is noted
    before = queries()
    world.load({"parties": "code,name,role\nWEST,Net West,dso"})
    add_costs(*(f"{station},{year}-01-01,revision,1,tso,X" for station in (101, 102, 90201) for year in (2023, 2024)))
    lock("ZUID", 2023)
    assert queries() == before
