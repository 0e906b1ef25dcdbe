import pytest
from django.db import OperationalError, connection
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from openapi_schema_validator import OAS30Validator, oas30_format_checker
from openapi_spec_validator import validate

from tests import world
from tests.citygate.api.examples import READ_ONLY, STEPS, WITHOUT_A_LIST, WRITES, url_of
from tests.compliance import sample_rows as compliance
from tests.compliance.mappings.sample_rows import mapping_of
from tests.compliance.records.sample_rows import give_rows
from tests.metering import sample_rows as metering
from tests.stations import sample_rows as stations


@pytest.fixture
def schema(db):
    GENERATOR_STATS.reset()
    return Client().get("/api/v1/schema/", {"format": "json"}).json()


def test_the_schema_is_valid_openapi_3_and_made_without_warnings(schema):
    assert not GENERATOR_STATS
    validate(schema)
    assert schema["openapi"].startswith("3.")
    fixed = ("stations", "stations/{code}", "meters", "controls", "series-checks", "costs", "obligations", "files")
    assert {f"/api/v1/{route}/" for route in fixed} <= set(schema["paths"])
    parameters = schema["paths"]["/api/v1/obligations/"]["get"]["parameters"]
    assert {"as_of", "station", "status", "page_size"} <= {each["name"] for each in parameters}


def test_real_answers_conform_to_the_schema_errors_included(admin, schema):
    def check(response, status):
        assert response.status_code == status
        path = "/" + response.resolver_match.route.replace("<int:id>", "{id}").replace("<str:code>", "{code}")
        described = schema["paths"][path][response.request["REQUEST_METHOD"].lower()]["responses"][str(status)]
        shape = described["content"]["application/json"]["schema"] | {"components": schema["components"]}
        OAS30Validator(shape, format_checker=oas30_format_checker).validate(response.json())
        return response.json()

    reader = world.api("NOORD", "reader")
    for route, (body, change) in WRITES.items():
        url = url_of(route, check(admin.post(f"/api/v1/{route}/", body), 201))
        check(admin.patch(url, change), 200)
        check(admin.get(url), 200)
        check(admin.post(f"/api/v1/{route}/", {}), 400)
        check(reader.patch(url, change), 403)
        check(Client().get(url), 401)
        check(admin.get(url_of(route, dict.fromkeys(("id", "code", "station"), 0))), 404)
    correction = world.rows(admin, "corrections")[0]
    url, seen = url_of("corrections", correction), {"checksum": correction["checksum"]}
    assert check(admin.get(f"{url}choices/"), 200)
    check(admin.post(f"{url}dispute/", seen | {"comment": "Too long"}), 200)
    check(admin.post(f"{url}approve/", {"checksum": "0" * 64}), 409)
    check(admin.post(f"{url}approve/", seen), 200)
    assert check(world.api("NOORD").post(f"{url}approve/", seen), 200)["approved_kwh"]
    check(admin.get("/api/v1/corrections/suggestion/", {"station": "101", "line": "1"}), 200)
    check(admin.get("/api/v1/corrections/suggestion/", {"station": "101", "flag": 1}), 400)
    check(admin.post("/api/v1/files/", {}, format="multipart"), 400)
    check(admin.post("/api/v1/files/", {"file": world.upload({"volumes": "station\n1"})}, format="multipart"), 400)
    file = check(admin.post("/api/v1/files/", {"file": world.upload(world.FLEET)}, format="multipart"), 201)
    check(admin.post(f"/api/v1/files/{file['id']}/confirm/"), 409)
    check(admin.post("/api/v1/mappings/", mapping_of("TSO")), 201)
    give_rows("NOORD")
    for part in (metering, stations, compliance):
        part.give_rows("NOORD")
    for route in sorted({*WRITES, *READ_ONLY, *STEPS} - {*WITHOUT_A_LIST}):
        assert check(admin.get(f"/api/v1/{route}/"), 200)["results"], route
        check(reader.get(f"/api/v1/{route}/"), 200)
        check(admin.get(f"/api/v1/{route}/", {"sort": "nothing"}), 400)


def test_healthz_needs_no_sign_in_and_fails_with_the_database(db):
    def broken(*_query):
        raise OperationalError

    assert Client().get("/healthz").status_code == 200
    with connection.execute_wrapper(broken):
        assert Client().get("/healthz").status_code == 503
