"""The ways round a scoped query: references, errors, files, the audit trail, and things that change hands."""

import pytest

from compliance.energy.models import Correction
from compliance.models import Control, Cost, Instrument
from stations.models import Meter
from tests import world
from tests.compliance.energy import sample_rows as energy
from tests.compliance.instruments import sample_rows as instruments
from tests.compliance.records import sample_rows as records
from tests.sweeps.leaks import everything_stored, of_zuid, text_of

LISTS = ("stations", "changes", "meters", "spares", "controls", "series-checks", "costs", "obligations", "findings")
PAGES = ("/", "/due/", "/meters/", "/controls/", "/costs/", "/warnings/", "/audit/", "/register/export/")
LISTS += ("instruments", "instrument-placements", "instrument-tests", "whereabouts", "stock", "control-cases")
LISTS += ("corrections", "lapses", "station-years", "compliance-rates")
PAGES += ("/instruments/", "/instrument-tests/", "/spares/", "/corrections/", "/history/", "/history/rate/", "/lapses/")
CORRECTION = {"line": "1", "from": "2026-01-01 06:00", "until": "2026-01-02 06:00", "shape": "step", "error_percent": 1}


def tabs_of(code):
    tabs = ("", "due/", "work/", "metering/", "operations/", "costs/", "details/")
    return [f"/stations/{code}/{tab}" for tab in tabs]


def all_that_is_read(dso, *pages):
    browser, program = world.portal(dso), world.api(dso)
    answers = [browser.get(page) for page in (*PAGES, *pages)]
    answers += [program.get(f"/api/v1/{route}/?page_size=1000") for route in (*LISTS, "audit", "files")]
    answers += [program.get("/api/v1/obligations/", {"as_of": day}) for day in ("2012-01-01", "2040-01-01")]
    assert {answer.status_code for answer in answers} == {200}
    return "\n".join(map(text_of, answers))


@pytest.mark.parametrize(
    ("route", "field", "theirs", "others"),
    [
        ("stations", "dso", "ZUID", {"station": "103", "series": False}),
        ("spares", "dso", "ZUID", {"serial": "N-9"}),
        ("techniques", "dso", "Net Zuid", {"technique": "new", "accuracy": "1"}),
        ("lines", "station", "90201", {"line": "9"}),
        ("meters", "station", "90201", {"line": "9", "serial": "N-9"}),
        ("volumes", "station", "90201", {"year": 2020, "volume": 1}),
        ("changes", "station", "90201", {"from": "2021-01-01", "series": False}),
        ("series-checks", "station", "90201", {"date": "2026-01-01", "verdict": "pass"}),
        ("costs", "station", "90201", {"date": "2026-01-01", "kind": "revision", "amount": "1", "paid_by": "dso"}),
        ("controls", "serial", "ZUID-1", {"date": "2026-01-01", "kind": "revision"}),
        ("controls", "technique", "zuid acoustic", {"serial": "N-1", "date": "2026-01-01", "kind": "in_service_check"}),
        ("instruments", "dso", "ZUID", {"instrument": "N-PT", "kind": "pressure_transmitter"}),
        ("whereabouts", "serial", "ZUID-SPARE", {"from": "2026-01-01", "state": "ready"}),
        ("conformities", "station", "90201", {"installation": "All", "date": "2026-01-01", "result": "conforms"}),
        ("index-readings", "station", "90201", {"line": "1", "read_at": "2026-01-01 08:00", "index": 1}),
        ("corrections", "station", "90201", CORRECTION),
    ],
)
def test_a_reference_to_another_dsos_object_is_refused_as_one_to_nothing(fleet, route, field, theirs, others):
    noord = world.api("NOORD")
    existing, absent = (noord.post(f"/api/v1/{route}/", others | {field: value}) for value in (theirs, "NOTHING"))
    assert (existing.status_code, list(existing.json())) == (400, [field])
    assert existing.text.replace(theirs, "NOTHING") == absent.text


def test_another_dsos_instrument_is_refused_as_one_that_does_not_exist(fleet):
    instruments.give_rows("ZUID")
    noord, test = world.api("NOORD"), {"instrument": "N-PT", "date": "2026-12-01", "verdict": "pass"}
    assert noord.post("/api/v1/instruments/", {"instrument": "N-PT", "kind": "pressure_transmitter"}).status_code == 201
    for route, field, theirs, others in (
        ("instrument-placements", "instrument", "ZUID-EVC2", {"station": "101", "line": "1"}),
        ("instrument-tests", "instrument", "ZUID-EVC1", test),
        ("instrument-tests", "standard", "ZUID-REF1", test),
        ("plans", "serial", "ZUID-PT1", {"station": "101", "kind": "instrument_test", "date": "2027-01-15"}),
    ):
        existing, absent = (noord.post(f"/api/v1/{route}/", others | {field: value}) for value in (theirs, "NOTHING"))
        assert (existing.status_code, list(existing.json())) == (400, [field]), route
        assert existing.text.replace(theirs, "NOTHING") == absent.text


def test_a_correction_starts_from_another_dsos_record_no_more_than_from_one_that_does_not_exist(fleet):
    instruments.give_rows("ZUID")
    records.give_rows("ZUID")
    program, browser = world.api("NOORD"), world.portal("NOORD")
    for field in ("series_check", "control", "instrument_test"):
        theirs = world.rows(world.api("ZUID"), f"{field.replace('_', '-')}s")[0]["id"]
        existing, absent = ({"station": "101", field: pk} for pk in (theirs, 10**9))
        for send, url, others in (
            (program.post, "corrections", CORRECTION),
            (program.get, "corrections/suggestion", {}),
        ):
            answer = send(f"/api/v1/{url}/", others | existing)
            assert (answer.status_code, list(answer.json())) == (400, [field])
            assert answer.text == send(f"/api/v1/{url}/", others | absent).text
        assert browser.get("/stations/101/new/correction/", existing).status_code == 404
    assert program.get("/api/v1/corrections/suggestion/", {"station": "90201"}).status_code == 404


def test_the_tsos_standard_shows_a_dso_only_its_own_tests_also_once_it_is_found_wrong(fleet):
    for dso in ("ZUID", "NOORD"):
        instruments.give_rows(dso)
    standard = world.find(Instrument, serial=instruments.SHARED_STANDARD)
    page = f"/instruments/{standard.pk}/"
    assert world.api("TSO").patch(f"/api/v1{page}", {"wrong_from": "2026-10-01"}).status_code == 200
    assert "ZUID-EVC1" in world.portal("TSO").get(page).text
    assert "NOORD-EVC1" in world.portal("NOORD").get(page).text
    assert "zuid" not in all_that_is_read("NOORD", page, f"/audit/?topic={standard.audit_topic}").lower()


@pytest.mark.parametrize(
    ("route", "field", "body"),
    [
        ("stations", "station", {"station": "90201", "dso": "NOORD", "series": False}),
        ("spares", "serial", {"serial": "zuid-1"}),
        ("meters", "serial", {"station": "102", "line": "2", "serial": "ZUID-SPARE", "make": "Other"}),
    ],
)
def test_a_name_that_is_taken_is_refused_without_saying_by_whom(fleet, route, field, body):
    noord = world.api("NOORD")
    before = everything_stored()
    response = noord.post(f"/api/v1/{route}/", body)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert not of_zuid(response, body[field])
    assert everything_stored() == before


@pytest.mark.parametrize(
    ("table", "text", "echoed"),
    [
        ("stations", "station,name,dso,series\n90201,Mine,NOORD,no", "90201"),
        ("stations", "station,name,dso,series\n103,Mine,ZUID,no", "ZUID"),
        ("meters", "station,line,serial,installed_on,make\n102,2,ZUID-1,2020-01-01,Other", "ZUID-1"),
        ("controls", "serial,date,kind,bench\nZUID-1,2010-02-01,revision,Mine", "ZUID-1"),
        ("costs", "station,date,kind,amount,paid_by\n90201,2026-06-01,series_measurement,1,tso", "90201"),
        ("parties", "code,name,role\nZUID,Mine,dso", "ZUID"),
    ],
)
def test_a_file_neither_changes_nor_reports_another_dsos_data(fleet, table, text, echoed):
    noord, browser = world.api("NOORD"), world.portal("NOORD")
    before = everything_stored()
    response = noord.post("/api/v1/files/", {"file": world.upload({table: text})}, format="multipart")
    assert (response.status_code, response.json()["status"]) == (400, "refused")
    page = browser.get(f"/files/{response.json()['id']}/")
    for answer in (response, page):
        assert not of_zuid(answer, echoed)
        assert "Net Zuid" not in answer.text
    assert {name for name, rows in everything_stored().items() if rows != before[name]} == {
        "exchange.InboxFile",
        "parties.AuditEntry",
    }


def test_a_meter_that_moved_shows_each_dso_its_controls_and_nothing_of_the_others_stations(fleet):
    world.load(
        {
            "meters": """station,line,serial,installed_on,removed_on
                90201,3,M-1,2001-01-01,2011-01-01
                102,2,M-1,2012-01-01,""",
            "controls": """serial,date,kind,accredited,certificate
                M-1,2009-05-01,revision,yes,BEFORE-MOVE
                M-1,2020-05-01,revision,yes,AFTER-MOVE""",
        }
    )
    page = f"/meters/{world.find(Meter, serial='M-1').pk}/"
    noord, zuid = (
        all_that_is_read(dso, page, *tabs_of(code), f"/stations/{code}/archive/", f"/parties/{dso}/archive/")
        for dso, code in (("NOORD", "102"), ("ZUID", "90201"))
    )
    assert "BEFORE-MOVE" in noord and "AFTER-MOVE" in noord
    assert "90201" not in noord and "zuid" not in noord.lower()
    assert "BEFORE-MOVE" in zuid and "AFTER-MOVE" not in zuid
    assert "Aye" not in zuid and "noord" not in zuid.lower() and "2012-01-01" not in zuid
    control = {"serial": "M-1", "date": "2010-01-01", "kind": "revision"}
    assert world.api("ZUID").post("/api/v1/controls/", control).status_code == 403


def move_101_to_zuid(day):
    change = {"station": "101", "from": day, "dso": "ZUID"}
    assert world.api("TSO", "admin").post("/api/v1/changes/", change).status_code == 201


def test_a_station_that_moved_takes_its_technical_history_along_and_leaves_its_costs(fleet):
    move_101_to_zuid("2026-06-01")
    cost = {"station": "101", "date": "2026-07-01", "kind": "revision", "amount": "9", "paid_by": "dso"}
    assert world.api("ZUID").post("/api/v1/costs/", cost | {"reference": "zuid-later"}).status_code == 201
    zuid, noord = all_that_is_read("ZUID", *tabs_of("101"), "/stations/101/archive/"), all_that_is_read("NOORD")
    assert "SC-1" in zuid and "INV-1" not in zuid and "NOORD" not in zuid and "Net Noord" not in zuid
    assert "zuid" not in noord.lower()
    program = world.api("NOORD")
    assert [row["reference"] for row in world.rows(program, "costs")] == ["INV-1"]
    assert program.get("/api/v1/stations/101/").status_code == 404
    assert world.due(program, "101", as_of="2026-01-01") == {}
    assert program.delete(f"/api/v1/costs/{world.find(Cost, reference='INV-1').pk}/").status_code == 400
    assert world.api("ZUID").post("/api/v1/costs/", cost | {"date": "2026-05-31"}).status_code == 403


def test_a_station_that_moved_takes_its_corrections_along_without_the_former_dsos_answers(fleet):
    records.give_rows("NOORD")
    energy.give_rows("NOORD")
    correction = world.find(Correction)
    page, name = f"/corrections/{correction.pk}/", world.user("NOORD").name
    pages = (page, f"{page}?version=1", f"{page}pdf/?version=1", f"/audit/?topic={correction.audit_topic}")
    before = all_that_is_read("NOORD", *pages)
    assert "NOORD saw a step" in before and name in world.portal("NOORD").get(page).text
    move_101_to_zuid("2026-12-20")
    after = all_that_is_read("ZUID", *pages)
    assert "NOORD rotor" in after and "NOORD saw a step" not in after and name not in after
    assert world.portal("NOORD").get(page).status_code == 404
    assert world.rows(world.api("NOORD"), "corrections") == []


def test_a_planned_move_shows_nothing_to_either_dso_until_its_day(fleet, clock):
    move_101_to_zuid("2027-01-01")
    noord, zuid = world.api("NOORD"), world.api("ZUID")
    assert "zuid" not in all_that_is_read("NOORD", *tabs_of("101")).lower()
    assert "N-1" not in all_that_is_read("ZUID")
    clock.move_to("2026-12-31T22:59:00+00:00")
    assert [client.get("/api/v1/stations/101/").status_code for client in (noord, zuid)] == [200, 404]
    clock.move_to("2026-12-31T23:00:00+00:00")  # midnight in Belgium
    assert [client.get("/api/v1/stations/101/").status_code for client in (noord, zuid)] == [404, 200]


def test_a_correction_that_hands_a_record_to_another_dso_does_not_show_it_the_old_values(fleet):
    control, tso = world.find(Control, bench="Zuid bench"), world.api("TSO")
    assert tso.patch(f"/api/v1/controls/{control.pk}/", {"serial": "N-1", "bench": "Flow lab"}).status_code == 200
    assert world.rows(tso, "audit")[0]["changes"]["meter"] == ["ZUID-1", "N-1"]
    assert "zuid" not in all_that_is_read("NOORD").lower()


def test_a_dso_does_not_learn_who_at_the_tso_made_a_change_or_from_which_file(fleet):
    upload = world.upload({"stations": "station,name,dso,series\n102,Aye II,NOORD,no"}, "zuid-and-noord.zip")
    noord = world.api("NOORD")
    assert world.api("TSO").post("/api/v1/files/", {"file": upload}, format="multipart").status_code == 201
    entry = world.rows(noord, "audit")[0]
    assert (entry["changes"], entry["party"]) == ({"name": ["Aye", "Aye II"]}, "Transgas")
    assert (entry["user"], entry["file"]) == (None, None)
    assert world.rows(noord, "files") == []
