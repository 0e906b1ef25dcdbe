"""A file is merged into only the part of the register that it can touch, with the result that the whole would give."""

import os
import random
from collections import Counter
from contextlib import contextmanager

import pytest

from common.faults import has_errors
from common.questions import CHOICES
from compliance.assessments import differences
from compliance.exporting import exported_tables
from compliance.importers import REGISTER_IMPORTER
from compliance.instruments.services.instruments import save_instrument
from compliance.models import Control, Instrument, InstrumentTest, SeriesCheck
from compliance.queries import register
from compliance.services import void
from core.exchange.reports import fingerprint
from core.exchange.services import examine, receive
from core.scope import acting_as, unscoped
from core.writing import commit
from formats.tables.sources import InputFile
from stations.models import Gos, Meter, Station, Volume
from stations.services import save_meter, save_station
from tests import world
from tests.compliance.register.random_files import RandomFiles, packed, random_register

FILES = int(os.environ.get("FUZZ_EXAMPLES", "60"))


def load(tables):
    with unscoped():
        file = receive(InputFile("register.zip", packed(tables)), load=True)
    assert file.status == "loaded", file.report["faults"]


def export():
    return {
        table.name: (list(table.header), [dict(zip(table.header, row, strict=True)) for row in table.rows])
        for table in exported_tables()
    }


def outcome(data, answers=()):
    found = examine(REGISTER_IMPORTER, InputFile("file.zip", data), answers=answers)
    return found.faults, found.questions.asked, len(found.batch.edits), fingerprint(found.batch.edits)


@contextmanager
def reading_everything():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(register, "part_for", lambda reach: None)
        yield


def change_since_the_export(dice):
    with acting_as(world.user("TSO").viewer()):
        for station in dice.sample(list(Station.objects.order_by("pk")), 2):
            commit(save_station, station, {"station": f"R{station.code}"})
        for meter in dice.sample(list(Meter.objects.order_by("pk")), 4):
            commit(save_meter, meter, {"serial": f"R{meter.pk}"})
        for model in (Control, SeriesCheck):
            for record in dice.sample(list(model.objects.order_by("pk")), 3):
                commit(void, record, "Wrong")
        for instrument in Instrument.objects.order_by("pk")[::5]:
            commit(save_instrument, instrument, {"instrument": f"R{instrument.pk}"})
        for test in InstrumentTest.objects.order_by("pk")[::5]:
            commit(void, test, "Wrong")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("party", "seed", "chains"),
    [
        ("TSO", 1, False),
        ("TSO", 2, False),
        ("NOORD", 3, False),
        ("NOORD", 4, False),
        ("TSO", 5, True),
        ("NOORD", 6, True),
    ],
)
def test_a_part_gives_the_same_changes_faults_and_questions_as_the_whole_register(db, party, seed, chains):
    dice = random.Random(f"{seed}{os.environ.get('FUZZ_SEED', '')}")
    load(everything := random_register(dice, chains=chains))
    viewer, seen = world.user(party).viewer(), Counter()
    with acting_as(viewer):
        files = RandomFiles(dice, export(), everything)
    if seed % 2:
        change_since_the_export(dice)
    with acting_as(viewer):
        for number in range(FILES):
            data, answers = packed(files.make()), dice.choice(((), dice.sample(CHOICES, len(CHOICES))))
            faults, questions, edits, _fingerprint = of_the_part = outcome(data, answers)
            with reading_everything():
                assert of_the_part == outcome(data, answers), number
            seen.update(errors=has_errors(faults), questions=bool(questions), changes=bool(edits))
    assert min(seen.values()) >= 2, seen


def test_a_new_row_finds_a_renamed_station_or_meter_through_the_unedited_rows(fleet):
    with acting_as(world.user("TSO").viewer()):
        tables = export()
        commit(save_station, Station.objects.get(code="102"), {"station": "R102"})
        commit(save_meter, Meter.objects.get(serial="N-1"), {"serial": "R-1"})
    tables["volumes"][1].append({"station": "102", "year": 2020, "volume": 7_000_000})
    tables["controls"][1].append({"serial": "N-1", "date": "2026-01-05", "kind": "revision"})
    load(tables)
    assert world.find(Volume, year=2020).station_id == world.find(Station, code="R102").pk
    assert world.find(Control, date="2026-01-05").meter_id == world.find(Meter, serial="R-1").pk


def test_a_station_that_joins_another_gos_does_not_bring_its_old_gos_ean_along(fleet):
    world.load({"stations": "station,dso,series,gos,gos_ean\n101,NOORD,yes,Noord 1,200000001000000029"})
    with acting_as(world.user("TSO").viewer()):
        tables = export()
    next(row for row in tables["stations"][1] if row["station"] == "101")["gos"] = "Zuid 1"
    load(tables)
    assert world.find(Station, code="101").gos_id == (gos := world.find(Gos, name="Zuid 1")).pk and gos.ean == ""


@pytest.fixture
def records_read(monkeypatch):
    read, fetch = Counter(), register.StoredRecords.fetch

    def counting(*arguments):
        records = fetch(*arguments)
        read.update({kind: len(own) for kind, own in records.items()})
        return records

    monkeypatch.setattr(register.StoredRecords, "fetch", counting)
    return read


@pytest.mark.parametrize("form", ["whole", "cut", "plain"])
def test_one_edited_row_reads_only_its_station_and_its_meters(fleet, records_read, form):
    with acting_as(world.user("TSO").viewer()):
        tables = export()
        header, rows = tables["stations"]
        (edited,) = (row for row in rows if row["station"] == "102")
        edited["name"] = "Renamed"
        if form != "whole":
            tables = {"stations": (header if form == "cut" else ["station", "dso", "series", "name"], [edited])}
        records_read.clear()
        assert outcome(packed(tables))[2] == 1
    kinds = ("stations", "meters", "placements", "controls", "series_checks")
    assert [records_read[kind] for kind in kinds] == [1, 1, 1, 1, 0]


def test_a_short_list_reads_only_the_instruments_of_its_stations(fleet, records_read):
    header = "instrument,kind,station,line,last_test\n"
    spares = "\n".join(f"PT-{number},PT,,,2026-03-02" for number in range(40))
    world.load({"instruments": f"{header}TT-1,TT,101,1,2026-03-02\nTT-2,TT,102,1,2026-03-02\n{spares}"})
    rows = "\n".join(f"PT-{number},PT,,,2026-09-01" for number in range(9))
    with acting_as(world.user("TSO").viewer()):
        records_read.clear()
        assert outcome(world.zipped({"instruments": f"{header}EV-1,EVHI,101,1,\n{rows}"}))[2] == 11
    assert [records_read[kind] for kind in ("instruments", "instrument_placements", "instrument_tests")] == [10, 1, 10]


def test_a_technique_or_a_meter_type_has_the_meters_assessed_whose_controls_it_judges(fleet):
    world.load({"techniques": "technique,accuracy,dso\nÉcho,1,NOORD"})
    world.load({"controls": "serial,date,kind,technique\nN-3,2024-06-01,in_service_check,écho"})
    before = world.due(world.api("TSO"), "102")
    world.load(
        {"techniques": "technique,accuracy,dso,tso_recognised_on,dso_recognised_on\nÉCHO,1,NOORD,2020-01-01,2020-01-01"}
    )
    assert world.due(world.api("TSO"), "102") != before
    control = {"serial": "N-1", "date": "2026-01-05", "kind": "revision", "qmax": 1000}
    api = world.api("TSO")
    assert api.post("/api/v1/controls/", control | {"as_left": [{"flow": "900", "error": "0.4"}]}).status_code == 201
    before = world.due(api, "101")
    limits = {"make": "Turbinex", "transition": "0.2", "low_limit": "0.2", "high_limit": "0.1"}
    assert api.post("/api/v1/meter-types/", limits).status_code == 201
    assert world.due(api, "101") != before
    assert list(differences()) == []
