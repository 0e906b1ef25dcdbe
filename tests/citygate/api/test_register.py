import pytest

from citygate.api import ROUTES
from tests import world
from tests.citygate.api.examples import READ_ONLY, REGISTER_APPS, STEPS, WRITES, url_of
from tests.sweeps.leaks import everything_stored
from tests.sweeps.routes import app_of


def test_every_route_has_its_example():
    own = {route for route, view in ROUTES.items() if app_of(view) in REGISTER_APPS}
    assert own == {*WRITES, *READ_ONLY, *STEPS}


@pytest.mark.slow
@pytest.mark.parametrize("route", WRITES)
def test_a_row_reads_back_as_it_was_written_and_changed(admin, route):
    body, change = WRITES[route]
    created = admin.post(f"/api/v1/{route}/", body)
    assert created.status_code == 201, created.json()
    row, url = created.json(), url_of(route, created.json())
    assert row | body == row == admin.get(url).json()
    assert row in world.rows(admin, route)
    assert admin.put(url, row).json() == row
    changed = admin.patch(url, change).json()
    assert {name: changed[name] for name in {*body, *change}} == body | change
    deleted, after = admin.delete(url).status_code, admin.get(url)
    if route in ("parties", "techniques"):
        assert (deleted, after.json()) == (405, changed)
    elif route in ("stations", "lines", "spares", "instruments"):
        assert (deleted, after.json()) == (400, changed)
        assert (admin.delete(f"{url}?reason=Mistake").status_code, admin.get(url).status_code) == (204, 404)
    elif route in ("controls", "series-checks", "instrument-tests"):
        assert (deleted, after.json()["voided"]) == (204, True)
        assert row["id"] not in [each["id"] for each in world.rows(admin, route)]
    else:
        assert (deleted, after.status_code) == (204, 404)


@pytest.mark.slow
@pytest.mark.parametrize(("who", "closed"), [(("TSO", "admin"), ()), (("NOORD",), ("parties", "series-checks"))])
def test_putting_back_what_was_read_changes_nothing(fleet, who, closed):
    world.load(
        {
            "meters": "station,line,serial,installed_on\n102,2,,",
            "series_checks": "station,date,verdict\n101,2025-03-01,pass",
        }
    )
    client = world.api(*who)
    before = everything_stored()
    for route in WRITES.keys() - closed:
        for row in world.rows(client, route):
            assert client.put(url_of(route, row), row).json() == row
    assert everything_stored() == before


def test_a_series_check_answers_with_its_deviation_and_verdict(admin):
    body = WRITES["series-checks"][0] | {"volume_a": "1000", "volume_b": 1000}
    row = admin.post("/api/v1/series-checks/", body).json()
    assert (float(row["deviation_percent"]), row["verdict"], row["serial_b"]) == (0, "pass", "N-2")
    row = admin.patch(url_of("series-checks", row), {"volume_b": "1100"}).json()
    assert row["verdict"] == "fail"
    assert 9 < float(row["deviation_percent"]) <= 10  # 100 in 1,000 to 1,100


@pytest.mark.parametrize(
    ("route", "query", "field", "expected"),
    [
        ("stations", {"dso": "NOORD", "series": "false"}, "station", ["102"]),
        ("stations", {"q": "chenee"}, "station", ["101"]),
        ("stations", {"q": "%"}, "station", []),
        ("stations", {"sort": "name"}, "station", ["102", "101", "90201"]),
        ("meters", {"station": "101", "standing": "true", "sort": "-serial"}, "serial", ["N-2", "N-1"]),
        ("controls", {"date_from": "2010-06-01", "kind": "revision,recalibration"}, "serial", ["N-3"]),
        ("series-checks", {"date_to": "2026-02-01", "verdict": "pass"}, "reference", ["SC-1"]),
        ("costs", {"dso": "ZUID"}, "amount", ["610.00"]),
        ("obligations", {"kind": "series_check", "status": "due_soon"}, "due", ["2027-02-01"]),
        ("obligations", {"kind": "series_check", "status": "overdue", "as_of": "2027-02-01"}, "station", []),
        ("obligations", {"kind": "series_check", "status": "overdue", "as_of": "2027-02-02"}, "station", ["101"]),
    ],
)
def test_filters_search_and_order_select_the_rows(admin, route, query, field, expected):
    assert [row[field] for row in world.rows(admin, route, **query)] == expected


def test_pages_hold_up_to_1000_rows_and_together_each_row_once(admin):
    serials = [f"S-{number:04}" for number in range(999)]
    world.load({"spares": "\n".join(["serial,make", *(f"{serial},Turbinex" for serial in serials)])})
    assert len(admin.get("/api/v1/spares/").json()["results"]) == 50
    first = admin.get("/api/v1/spares/", {"page_size": 5000, "sort": "make"}).json()
    second = admin.get(first["next"]).json()
    assert list(first) == ["count", "next", "previous", "results"]
    assert (first["count"], len(first["results"]), first["previous"], second["next"]) == (1001, 1000, None, None)
    assert sorted(row["serial"] for row in first["results"] + second["results"]) == ["N-SPARE", *serials, "ZUID-SPARE"]
