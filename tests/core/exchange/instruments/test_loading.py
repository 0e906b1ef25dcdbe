"""Instruments, benches and whereabouts come from a register file."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.models import InstrumentTest
from compliance.register import read_register
from compliance.rules import assess
from compliance.services import void
from core.scope import acting_as
from core.writing import commit
from tests import world
from tests.core.exchange.instruments.files import (
    CHAIN,
    PLACEMENTS,
    TESTS,
    changes_nothing,
    faults,
    load,
    preview,
    states,
    stored_test,
)
from tests.core.exchange.undo.actions import write

LIST = "instrument,kind,dso,station,line,installed_on,last_test\n"
WHEREABOUTS = "serial,from,state\n"


def test_a_file_gives_each_instrument_its_place_and_due_date(chain):
    assert {serial: (station, line, due) for serial, (station, line, _status, due) in states().items()} == {
        "EV-1": ("101", "1", "2027-03-01"),
        "PT-1": ("101", "1", "2027-03-02"),
        "PT-MOVED": ("101", "2", "2026-09-03"),
        "TT-1": ("101", "1", "2027-06-01"),
        "GC-1": ("101", None, "2027-02-01"),
        "PT-SPARE": (None, None, None),
        "ZUID-PT": ("90201", "1", "2026-06-01"),
        "REF-1": (None, None, "2027-06-30"),
        "REF-OLD": (None, None, "2025-12-31"),
        "ZUID-REF": (None, None, "2027-06-30"),
    }
    assert [stored_test(serial)["verdict"] for serial in ("EV-1", "PT-1", "ZUID-PT")] == ["pass", "pass", "fail"]
    assert (stored_test("EV-1")["gas_method"], stored_test("TT-1")["tolerance"]) == ("sgerg88", "0.25")
    assert changes_nothing(CHAIN)


def test_a_list_places_and_tests_its_instruments_once(fleet):
    listed = {"instruments": f"{LIST}PT-5,PT,NOORD,101,2,2024,2026-03-02\nGC-5,GC,NOORD,102,,,"}
    load(listed, "NOORD")
    assert states() == {"PT-5": ("101", "2", "ok", "2027-03-02"), "GC-5": ("102", None, "incomplete", None)}
    assert changes_nothing(listed, "NOORD") and changes_nothing(listed)


def test_an_old_list_does_not_put_back_an_instrument_that_was_taken_out(fleet):
    load(listed := {"instruments": f"{LIST}PT-5,PT,,101,2,,"})
    load({"instrument_placements": f"{PLACEMENTS}PT-5,101,2,,2026-06-01"})
    assert changes_nothing(listed)
    [(*place, message)] = faults(listed, level="warning")
    assert place == ["instruments", 2, "station"] and "already taken out" in message


def test_a_rough_date_names_the_same_test_unless_the_verdicts_differ(chain):
    assert changes_nothing({"instrument_tests": "instrument,date,verdict\nPT-1,2026-03,pass"})
    load({"instrument_tests": "instrument,date,verdict\nTT-1,2025-06-17,pass\nGC-1,2026,fail\nGC-1,2026-03-02,pass"})
    assert stored_test("TT-1")["date"] == "2025-06-17"
    assert len(world.rows(world.api("TSO"), "instrument-tests", instrument="GC-1")) == 2


def test_each_error_names_its_row_and_column(chain):
    file = {
        "instruments": f"{LIST}PT-5,PT,,101,7,,\nPT-6,PT,,102,,,\nPT-7,PT,,,1,,\nPT-8,kettle,,102,1,,2026-01-01",
        "instrument_placements": f"""{PLACEMENTS}PT-SPARE,101,1,2026-01-01,
            EV-1,102,1,2026-01-01,
            NOBODY,102,1,,
            REF-1,102,1,,""",
        "instrument_tests": f"{TESTS}PT-1,2026-06-01,REF-OLD,10; 10\nPT-1,2026-07-01,REF-9,10; 10\nPT-8,2026-06-01,,",
        "whereabouts": f"{WHEREABOUTS}N-SPARE,2027-03-01,scrapped\nN-SPARE,2026-03-01,at_bench",
        "benches": "bench,accredited_from,accredited_until\nOther lab,2020-01-01,2019-01-01",
    }
    expected = {
        ("instruments", 2, "line"): "has no line 7",
        ("instruments", 3, "line"): "required",
        ("instruments", 4, "station"): "required",
        ("instruments", 5, "kind"): "kettle",
        ("instrument_placements", 2, "instrument"): "would stand here at once",
        ("instrument_placements", 3, "instrument"): "two places at once",
        ("instrument_placements", 4, "instrument"): "NOBODY is not known",
        ("instrument_placements", 5, "instrument"): "is not placed",
        ("instrument_tests", 2, "standard"): "REF-OLD expired",
        ("instrument_tests", 3, "standard"): "REF-9 is not known",
        ("whereabouts", 2, "from"): "in the future",
        ("whereabouts", 3, "bench"): "which bench",
        ("benches", 2, "accredited_until"): "before",
    }
    found = {tuple(place): message for *place, message in faults(file)}
    assert found.keys() == expected.keys()
    assert {place: message for place, message in found.items() if expected[place] not in message} == {}


def test_a_dso_loads_only_what_it_could_enter_in_a_form(chain):
    file = {
        "benches": "bench\nOwn lab",
        "instrument_settings": "kind,tolerance,interval\nconverter,1,60",
        "instruments": "instrument,kind,make\nTT-1,TT,Other\nREF-1,standard,Other\nEV-1,EVHI,Other",
        "instrument_placements": f"{PLACEMENTS}PT-SPARE,90201,2,,\nZUID-PT,102,1,,\nPT-1,101,1,2020,2026-12-01",
        "instrument_tests": f"{TESTS}PT-1,2026-03-02,REF-1,10; 10\nPT-1,2026-09-01,ZUID-REF,\nPT-1,2026-10-01,REF-1,",
        "whereabouts": f"{WHEREABOUTS}ZUID-SPARE,2026-03-01,scrapped\nN-SPARE,2026-03-01,scrapped",
    }
    assert {(table, row) for table, row, *_ in faults(file, "NOORD")} == {
        *(("benches", 2), ("instrument_settings", 2), ("instruments", 2), ("instruments", 3), ("whereabouts", 2)),
        *((table, row) for table in ("instrument_placements", "instrument_tests") for row in (2, 3)),
    }


@pytest.mark.parametrize("others", [0, 201])
def test_a_serial_that_another_dso_has_is_refused_at_its_row(chain, others):
    rows = ["instrument,kind", "zuid-pt,PT", *(f"NEW-{number},PT" for number in range(others))]
    [(*place, message)] = faults({"instruments": "\n".join(rows)}, "NOORD")
    assert place == ["instruments", 2, "instrument"] and "Another instrument has this serial" in message


def test_a_signed_test_is_not_altered_and_a_voided_one_does_not_come_back(chain):
    write("post", f"instrument-tests/{stored_test('PT-1')['id']}/issue")
    with acting_as(world.user("TSO").viewer()):
        commit(void, InstrumentTest.objects.get(instrument__serial="EV-1"), "Another converter")
    [(*place, message)] = faults({"instrument_tests": f"{TESTS}PT-1,2026-03-02,REF-1,10; 10"})
    assert place[:2] == ["instrument_tests", 2] and "signed" in message
    write("patch", f"instrument-tests/{stored_test('PT-1')['id']}", as_found="10; 10", reason="Misread")
    for file, count in ((CHAIN, 2), ({"instruments": "instrument,kind,last_test\nEV-1,converter,2026-03-01"}, 1)):
        assert changes_nothing(file)
        assert sum("voided or corrected" in message for *_, message in faults(file, level="warning")) == count


@pytest.mark.parametrize("party", ["TSO", "NOORD"])
def test_a_dso_sees_where_its_meter_is_if_that_came_with_the_meter(fleet, party):
    file = {"meters": CHAIN["meters"], "spares": "serial,dso\nN-NEW,NOORD"}
    load(
        file | {"whereabouts": "serial,from,state,location\nN-OUT,2026-10-05,ready,A\nN-NEW,2026-10-05,ready,B"}, party
    )
    seen = [
        {(x["serial"], x["location"]) for x in world.rows(world.api(dso), "whereabouts")} for dso in ("NOORD", "ZUID")
    ]
    assert seen == [{("N-OUT", "A"), ("N-NEW", "B")}, set()]


def test_earlier_whereabouts_stay_with_the_dso_that_had_the_meter_then(fleet):
    meters = "station,line,serial,installed_on,removed_on\n90201,3,M-1,2001,2010-01-01\n102,2,M-1,2012,2020-01-01"
    entries = "M-1,2010-02-01,ready\nM-1,2020-02-01,awaiting_shipment\nM-1,2020-06-01,scrapped"
    load({"meters": meters, "whereabouts": WHEREABOUTS + entries})
    seen = [[each["state"] for each in world.rows(world.api(dso), "whereabouts")] for dso in ("NOORD", "ZUID")]
    assert seen == [["scrapped", "awaiting_shipment"], ["ready"]]


def test_a_station_is_set_aside_with_its_instruments_and_their_tests(empty):
    file = world.FLEET | {
        "instruments": f"{LIST}PT-5,PT,,101,1,,2026-03-02\nPT-6,PT,,,,,\nTT-6,TT,,102,1,,",
        "instrument_placements": f"{PLACEMENTS}PT-6,102,1,,",
        "instrument_tests": f"{TESTS}PT-6,2026-06-01,REF-9,",
    }
    load(file, "TSO", "admin", sound_only=True)
    assert [each["station"] for each in world.rows(world.api("TSO"), "stations")] == ["101", "90201"]
    assert states() == {"PT-5": ("101", "1", "ok", "2027-03-02")}


def test_assess_counts_a_control_only_while_its_bench_was_accredited(tmp_path):
    def assessed(**tables):
        (path := tmp_path / "register.zip").write_bytes(world.zipped(world.FLEET | tables))
        return assess(read_register(path, today=world.TODAY).facts, world.TODAY)

    def due(**tables):
        return [each.due for station in assessed(**tables) for each in station.obligations]

    benches, without = (
        "bench,accredited_until\nFlow lab,",
        world.FLEET["controls"].replace("revision,yes", "revision,no"),
    )
    assert due(benches=f"{benches}2010-06-01") == due() != due(controls=without) == due(benches=f"{benches}2010-05-31")


@pytest.mark.parametrize("party", ["TSO", "NOORD"])
def test_a_long_list_costs_no_query_per_row(fleet, party):
    def queries(make, day):
        rows = (f"PT-{number},PT,{make},102,L{number},{day}" for number in range(250))
        file = {
            "instruments": "\n".join(["instrument,kind,make,station,line,last_test", *rows]),
            "whereabouts": WHEREABOUTS + "\n".join(f"S-{number},{day},ready" for number in range(250)),
        }
        world.user(party)
        with CaptureQueriesContext(connection) as captured:
            assert len(preview(file, party).batch.edits) >= 750
        count = len(captured)
        load(file, party)
        return count

    lines, spares = ("\n".join(form.format(number) for number in range(250)) for form in ("102,L{}", "S-{},NOORD"))
    world.load({"lines": f"station,line\n{lines}", "spares": f"serial,dso\n{spares}"})
    assert max(queries("New", "2025-03-02"), queries("Changed", "2026-03-02")) < 125
