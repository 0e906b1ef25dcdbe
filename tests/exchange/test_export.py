import io

import openpyxl
import pytest
from django.core.management import call_command
from django.urls import reverse

from formats.tables.writers import to_xlsx
from portal.demo.fleet import fictional_fleet
from tests import world
from tests.exchange.inbox import load, send
from tests.stations.acting import Form, due, meter, placement


def export(client):
    return client.get(reverse("register-export")).content


def cells(data):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}


@pytest.mark.parametrize("source", ["rules", "fictional"])
def test_export_load_export_gives_the_same_data(transactional_db, clock, source):
    admin = world.portal("TSO", "admin")
    load(admin, world.CASES / "rules" / "register" if source == "rules" else to_xlsx(fictional_fleet(world.TODAY, 24)))
    first = export(admin)
    assert len(cells(first)["meters"]) > 24
    assert send(admin, first).status == "unchanged"
    call_command("flush", interactive=False)
    admin = world.portal("TSO", "admin")
    load(admin, first)
    assert cells(export(admin)) == cells(first)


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
    Form(admin, "station-edit", "102").save(station="0102", remarks="one\r\ntwo", latitude="50.123", gos="Noord 1")
    Form(admin, "station-add").save(station="8", dso="ZUID", series="no", gos_ean="200000001000000012")
    Form(admin, "series-check-add", "101").save(date="2026-02-01", verdict="pass")
    Form(admin, "series-check-add", "101").save(date="2026-03-01", volume_a="812.345", volume_b="899.000")
    for outcome in ("pass", "fail"):
        Form(admin, "control-add", meter("N-2")).save(date="2026-10-01", kind="revision", outcome=outcome)
    first, dates = export(admin), (due("101"), due("0102"))
    assert send(admin, first).status == "unchanged"
    call_command("flush", interactive=False)
    admin = world.portal("TSO", "admin")
    load(admin, first)
    assert (cells(export(admin)), (due("101"), due("0102"))) == (cells(first), dates)


def test_each_partys_own_export_is_nothing_new_after_stations_and_meters_moved(admin):
    Form(admin, "control-add", meter("N-3")).save(date="2024-01-01", kind="in_service_check", technique="spin test")
    Form(admin, "placement-remove", placement("N-3")).save(removed_on="2026-07-01")
    Form(admin, "placement-swap", placement("ZUID-2")).save(serial="N-3", installed_on="2026-08-01")
    Form(admin, "change-add", "101").save(**{"from": "2026-09-01"}, dso="ZUID")
    Form(admin, "change-add", "102").save(**{"from": "2027-09-01"}, dso="ZUID", series="yes")
    for party in ("TSO", "NOORD", "ZUID"):
        client = world.portal(party)
        file = send(client, export(client))
        assert file.status == "unchanged", (party, file.report)


ROW = {"station": "007", "dso": "NOORD", "series": "no", "line": "1", "serial": "0042", "installed_on": "2020-02-29"}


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
