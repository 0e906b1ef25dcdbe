import io

import openpyxl
import pytest
from django.core.management import call_command
from django.urls import reverse

from citygate import cli
from citygate.commands import export as export_command
from citygate.commands import load as load_command
from citygate.demo.fleet import fictional_fleet
from compliance.register import read_register
from compliance.rules import assess
from core.scope import unscoped
from formats.tables import limits
from formats.tables.writers import to_xlsx
from metering.review import catch_up
from stations.models import Volume
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import load, said, send
from tests.metering.storing import point, store
from tests.paths import CASES
from tests.stations.actions import Form, due, meter, placement


def export(client):
    return client.get(reverse("register-export")).content


def cells(data):
    """Without the identities, which are each installation's own."""
    sheets = openpyxl.load_workbook(io.BytesIO(data))
    return {each.title: [row[:-1] for row in each.values] for each in sheets if next(each.values)[-1] == "row_id"}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["rules", "fictional"])
def test_export_load_export_gives_the_same_data(transactional_db, clock, source):
    admin = world.portal("TSO", "admin")
    load(admin, CASES / "rules" / "register" if source == "rules" else to_xlsx(fictional_fleet(world.TODAY, 24)))
    first = export(admin)
    assert len(cells(first)["meters"]) > 24
    assert send(admin, first).status == "unchanged"
    call_command("flush", interactive=False)
    admin = world.portal("TSO", "admin")
    load(admin, first)
    assert cells(export(admin)) == cells(first)


@pytest.mark.slow
def test_what_only_forms_can_make_survives_an_export(transactional_db, clock):
    world.load(world.FLEET | {"meters": world.FLEET["meters"] + "\n102,2,,,\n102,3,,2020-01-01,"})
    admin = world.portal("TSO", "admin")
    Form(admin, "placement-delete", placement("?102-2-")).save()
    Form(admin, "placement-edit", placement("?102-3-2020-01-01")).save(installed_on="2021-01-01")
    Form(admin, "placement-swap", placement("N-3")).save(serial="=1+1", installed_on="2026-05-01")
    back = Form(admin, "placement-swap", placement("=1+1"))
    assert "would be overdue" in back.warned(serial="N-3", installed_on="2026-05-01").text
    back.save()
    Form(admin, "placement-swap", placement("N-1")).save(serial="007", installed_on="2027-05-01")
    edit = Form(admin, "station-edit", "102")
    edit.values |= {"station": "0102", "remarks": "one\r\ntwo", "latitude": "50.123", "gos": "Noord 1"}
    edit.values["confirmed"] = edit.post().context["question"]
    edit.save()
    Form(admin, "change-add", "101").save(gos="Noord 2", gos_ean="200000000400000024", **{"from": "2026-02-01"})
    Form(admin, "change-add", "101").save(leaves_gos="yes", **{"from": "2026-03-01"})
    Form(admin, "station-add").save(station="8", dso="ZUID", series="no", gos_ean="200000001000000012")
    Form(admin, "series-check-add", "101").save(date="2026-02-01", verdict="pass")
    Form(admin, "series-check-add", "101").save(date="2026-03-01", volume_a="812.3450", volume_b="899")
    for outcome in ("pass", "fail"):
        Form(admin, "control-add", meter("N-2")).save(date="2026-10-01", kind="revision", outcome=outcome)
    first, dates = export(admin), (due("101"), due("0102"))
    assert send(admin, first).status == "unchanged"
    call_command("flush", interactive=False)
    admin = world.portal("TSO", "admin")
    load(admin, first)
    assert (cells(export(admin)), (due("101"), due("0102"))) == (cells(first), dates)


@pytest.mark.slow
def test_each_partys_own_export_is_nothing_new_after_stations_and_meters_moved(admin, tmp_path):
    Form(admin, "control-add", meter("N-3")).save(
        date="2024-01-01", kind="in_service_check", technique="spin test", outcome="pass"
    )
    Form(admin, "placement-remove", placement("N-3")).save(removed_on="2026-07-01")
    Form(admin, "placement-swap", placement("ZUID-2")).save(serial="N-3", installed_on="2026-08-01")
    Form(admin, "change-add", "101").save(**{"from": "2026-09-01"}, dso="ZUID")
    Form(admin, "change-add", "102").save(**{"from": "2027-09-01"}, dso="ZUID", series="yes")
    for party in ("TSO", "NOORD", "ZUID"):
        client = world.portal(party)
        file = send(client, export(client))
        assert (file.status, said(file)) == ("unchanged", ""), party
        # ZUID's export has nothing of the station at which N-3 had its in-service check, so that does not count.
        unseen = {"90201": "overdue"} if party == "ZUID" else {}
        assert assessed(export(client), tmp_path) == statuses(party) | unseen


def assessed(data, folder):
    (path := folder / "export.xlsx").write_bytes(data)
    return {each.station: each.status for each in assess(read_register(path).facts, world.TODAY)}


def statuses(party):
    return {row["station"]: row["status"] for row in world.rows(world.api(party), "statuses")}


@pytest.mark.slow
def test_measured_volumes_travel_for_assess_and_never_become_entered_ones(admin, tmp_path):
    assert world.api("TSO").delete(f"/api/v1/volumes/{world.find(Volume, station__code='102').pk}/").status_code == 204
    store(point("102", "1"), "2025-01-01", "2025-12-31", D90="500.5")  # 4,384,380 m³(n)
    catch_up()
    for party in ("TSO", "NOORD"):
        data = export(client := world.portal(party))
        assert assessed(data, tmp_path)["102"] == statuses(party)["102"] == "exempt"
        assert (send(client, data).status, said(send(client, data))) == ("unchanged", "")
    book = Workbook(data)
    book.row("measured_volumes", station="102")["measured_volume"] = 6_000_000
    assert assessed(bytes(book), tmp_path)["102"] == "overdue"
    file = send(admin, bytes(book))
    assert (file.status, "Measured volumes are not loaded" in said(file)) == ("unchanged", True)


@pytest.mark.slow
def test_meter_types_travel_so_that_assess_judges_test_points_as_the_portal_does(admin, noord, tmp_path):
    world.load(
        {
            "meters": "station,line,serial,installed_on,size\n102,1,N-3,2000-06-01,G1600",
            "controls": "serial,date,kind,as_left\nN-3,2026-01-01,revision,2000; 0.8",
        }
    )
    assert assessed(export(admin), tmp_path)["102"] == statuses("TSO")["102"] == "ok"
    load(admin, {"meter_types": "make,transition,low_limit,high_limit\nTurbinex,0.2,1,0.5"})
    assert assessed(export(noord), tmp_path)["102"] == statuses("NOORD")["102"] == "overdue"
    assert send(noord, export(noord)).status == "unchanged"
    book = Workbook.of(noord)
    book.row("meter_types", make="Turbinex")["high_limit"] = 1
    assert "The TSO keeps the limits" in said(send(noord, bytes(book)))


ROW = {"station": "007", "dso": "NOORD", "series": "no", "line": "1", "serial": "0042", "installed_on": "2020-02-29"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "sheets"), [("list-template", ["list"]), ("register-template", ["stations", "meters"])]
)
def test_a_template_loads_once_it_is_filled_in(noord, route, sheets):
    blank = noord.get(reverse(route)).content
    assert "no data rows" in str(send(noord, blank).report)
    workbook, filled = openpyxl.load_workbook(io.BytesIO(blank)), io.BytesIO()
    for name in sheets:
        for header in workbook[name][1]:
            workbook[name].cell(2, header.column, ROW.get(header.value))
    workbook.save(filled)
    load(noord, filled.getvalue())
    assert due("007") == {"0042": "2035-02-28"}


def test_a_folder_that_is_over_the_limit_only_uncompressed_loads_and_is_assessed(fleet, monkeypatch, tmp_path):
    for command in (export_command, load_command):
        monkeypatch.setattr(command, "database", lambda **_: unscoped())
    world.load({"spares": "serial,make\n" + "\n".join(f"S-{number},{'Rotor' * 20}" for number in range(200))})
    assert cli.main(["export", str(tmp_path / "all")]) == 0
    monkeypatch.setattr(limits, "FILE_BYTES", (tmp_path / "all" / "spares.csv").stat().st_size + 1)
    assert cli.main(["load", str(tmp_path / "all")]) == 0
    assert len(read_register(tmp_path / "all").facts.meters) == 207
