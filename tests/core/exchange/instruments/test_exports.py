"""An export holds the measuring chain, and can be edited and loaded again."""

import pytest
from django.db import transaction

from compliance.register import read_register
from core.scope import unscoped
from stations.models import CustomField
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import load as load_in_portal
from tests.core.exchange.inbox import send
from tests.core.exchange.instruments.files import (
    CHAIN,
    TESTS,
    as_bytes,
    changes_nothing,
    export,
    faults,
    load,
    preview,
    row,
    states,
    stored_test,
    without_ids,
)
from tests.core.exchange.undo.actions import write


def seen_by(party):
    stock = [each | {"id": None} for each in world.rows(world.api(party), "stock")]
    return without_ids(export(party)), states(party), stock


@pytest.mark.parametrize("party", ["TSO", "NOORD", "ZUID"])
def test_an_export_gives_an_empty_installation_the_same_data_and_due_dates(empty, party):
    with transaction.atomic():
        world.load(world.FLEET)
        world.load(CHAIN)
        for state in ("ready", "awaiting_shipment"):
            write("post", "whereabouts", serial="N-SPARE", state=state, **{"from": "2026-12-01"})
        workbook, before = bytes(Workbook.of(world.portal(party))), seen_by(party)
        assert send(world.portal(party), workbook).status == "unchanged"
        assert changes_nothing(before[0], party)
        transaction.set_rollback(True)
    load_in_portal(world.portal("TSO", "admin"), workbook)
    assert seen_by(party) == before


def test_an_export_has_the_details_of_meters_placements_and_controls(chain):
    tables = export()
    header, cells = (line.strip().split(",") for line in CHAIN["meters"].splitlines())
    assert [str(row(tables, "meters", serial="N-OUT")[name]) for name in header] == cells
    assert str(row(tables, "controls", serial="N-OUT")["test_pressure"]) == "16.5"


def test_an_instrument_that_moves_takes_its_tests_along_but_not_its_stations(chain):
    load({"instrument_tests": f"{TESTS}PT-MOVED,2026-08-01,REF-1,10; 10"})
    noord, zuid = export("NOORD"), export("ZUID")
    assert [each["instrument"] for each in noord["instrument_tests"][1]].count("PT-MOVED") == 2
    assert not any(word in str(without_ids(noord)).lower() for word in ("zuid", "902"))
    assert not any(word in str(without_ids(zuid)) for word in ("PT-MOVED", "PT-1", "PT-SPARE", "NOORD", "N-OUT"))


def test_a_standard_of_the_former_dso_stops_no_export_from_being_read(chain, tmp_path):
    load({"instrument_tests": f"{TESTS}PT-MOVED,2026-03-03,ZUID-REF,10; 10.01"})
    tables = export("NOORD")
    assert changes_nothing(without_ids(tables), "NOORD")
    (path := tmp_path / "export.zip").write_bytes(as_bytes(tables))
    assert any("is not in this export" in str(each) for each in read_register(path, today=world.TODAY).warnings)


def test_the_whereabouts_of_a_spare_that_went_to_another_dso_leave_the_export(chain):
    load({"spares": "serial,dso\nZUID-SPARE,NOORD"})
    assert "whereabouts" not in export("ZUID")


@pytest.mark.parametrize("throughout", [False, True])
def test_one_file_corrects_points_and_renames_an_instrument_its_standard_and_its_station(chain, throughout):
    tables, names = export(), {"PT-1": "PT-100", "REF-1": "REF-100", "101": "111"}
    row(tables, "instrument_tests", instrument="PT-1")["as_found"] = "10; 10.03"
    for table in tables if throughout else ("instruments", "stations"):
        for each in tables[table][1]:
            each |= {column: names[cell] for column, cell in each.items() if cell in names}
    tables["instrument_tests"][1].append(
        {"instrument": "EV-1", "date": "2026-09-01", "factors_as_found": "15; 8; 14.87"}
    )
    load(tables)
    assert states()["PT-100"] == ("111", "1", "failed", "2026-03-02") and "PT-1" not in states()
    assert stored_test("PT-100")["standard"] == "REF-100"
    tests = world.rows(world.api("TSO"), "instrument-tests", instrument="EV-1")
    assert [(each["verdict"], each["gas_method"]) for each in tests] == [("pass", "sgerg88")] * 2
    assert changes_nothing(tables)


def test_two_instruments_exchange_their_serial_numbers_and_keep_their_places(chain):
    tables, before = export(), states()
    one, other = (row(tables, "instruments", instrument=serial) for serial in ("PT-1", "PT-MOVED"))
    one["instrument"], other["instrument"] = "PT-MOVED", "PT-1"
    tables["instrument_tests"][1].append({"instrument": "PT-1", "date": "2026-09-01"})
    load(tables)
    assert states()["PT-MOVED"] == before["PT-1"] and states()["PT-1"] == ("101", "2", "ok", "2027-03-01")


def test_an_edit_cannot_take_a_serial_in_use_nor_move_a_test(chain):
    tables = export()
    row(tables, "instruments", instrument="PT-SPARE")["instrument"] = "gc-1"
    row(tables, "instrument_tests", instrument="PT-1")["instrument"] = "TT-1"
    assert [(table, column) for table, _row, column, _text in faults(tables)] == [
        ("instrument_tests", "instrument"),
        ("instruments", "instrument"),
    ]


def test_an_edited_verdict_counts_and_one_that_a_colleague_changed_too_is_asked_about(chain):
    tables = export()
    row(tables, "instrument_tests", instrument="TT-1")["verdict"] = "fail"
    load(tables)
    assert states()["TT-1"][2] == "failed"
    tables = export()
    row(tables, "instrument_tests", instrument="PT-1")["as_found"] = "10; 10"
    write("patch", f"instrument-tests/{stored_test('PT-1')['id']}", as_found="10; 10.02")
    [question] = preview(tables).questions.asked
    assert "have both changed" in str(question.message)


def test_a_column_with_the_last_test_can_be_added_to_an_export(chain):
    tables = export()
    tables["instruments"][0].append("last_test")
    row(tables, "instruments", instrument="GC-1").update(last_test="2026-10-01", make="Chroma")
    load(tables)
    [stored] = world.rows(world.api("TSO"), "instruments", instrument="GC-1")
    assert (stored["make"], stored["due"]) == ("Chroma", "2027-10-01")


def test_a_custom_field_stays_apart_from_a_column_that_got_its_name_later(chain):
    world.load({"fields": "name,of,type\nKlasse,meter,text", "spares": "serial,Klasse\nN-SPARE,PN25"})
    with unscoped():
        CustomField.objects.update(name="Drukklasse")
    assert changes_nothing(tables := export())
    assert row(tables, "spares", serial="N-SPARE")["TSO: Drukklasse"] == "PN25"
