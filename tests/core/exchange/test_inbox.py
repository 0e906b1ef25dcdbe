from decimal import Decimal

import pytest
from django.urls import reverse

from compliance.models import Control, SeriesCheck
from core.exchange import services
from formats.tables import limits
from tests import world
from tests.compliance.mappings.pages import Page
from tests.core.exchange.inbox import errors, press, send
from tests.stations.actions import Form, due, stored

RENAME = {"stations": "station,name,dso,series\n102,Marche,NOORD,no"}
REVISION = {"controls": "serial,date,kind\nN-3,2026-10-01,revision"}


def test_a_preview_shows_old_and_new_and_only_confirming_stores(noord):
    before = stored()
    file = send(noord, RENAME | REVISION)
    page = noord.get(reverse("file", args=[file.pk])).text
    assert page.index(">Aye<") < page.index(">Marche<")
    assert stored() == before
    assert press(noord, file, "load").status == "loaded"
    assert due("102") == {"N-3": "2041-10-01"}
    assert noord.get(reverse("file-original", args=[file.pk])).content == world.zipped(RENAME | REVISION)


def test_a_loaded_file_stays_loaded_whatever_is_pressed_next(noord):
    file = press(noord, send(noord, REVISION), "load")
    after = stored()
    assert {press(noord, file, action).status for action in ("load", "discard", "again")} == {"loaded"}
    assert stored() == after


def test_a_discarded_file_cannot_be_loaded(noord):
    before, file = stored(), send(noord, REVISION)
    assert [press(noord, file, action).status for action in ("discard", "load")] == ["discarded", "discarded"]
    assert stored() == before


def test_a_register_that_changed_under_the_preview_gets_a_new_preview(noord):
    file = send(noord, RENAME | REVISION)
    Form(noord, "station-edit", "102").save(name="Hotton")
    assert press(noord, file, "load").status == "previewed"
    assert due("102") == {"N-3": "2025-06-01"}
    assert ">Hotton<" in noord.get(reverse("file", args=[file.pk])).text
    assert press(noord, file, "load").status == "loaded"


def test_an_unrelated_change_does_not_hold_up_a_preview(noord):
    file = send(noord, RENAME)
    Form(noord, "station-edit", "102").save(remarks="painted")
    assert press(noord, file, "load").status == "loaded"
    assert [(each["name"], each["remarks"]) for each in stored()["stations"]][1] == ("Marche", "painted")


def test_the_tso_cannot_load_a_dsos_file_with_its_own_rights(noord, tso):
    file = send(noord, REVISION)
    assert press(tso, file, "load").status == "previewed"


@pytest.mark.parametrize(("mark", "volume"), [("point", Decimal("812.345")), ("comma", 812_345)])
def test_the_preview_asks_for_the_decimal_mark_and_keeps_the_answer(tso, mark, volume):
    checks = "station;date;line_a;volume_a;line_b;volume_b\n101;2026-11-01;1;812.345;2;812.400"
    file = send(tso, {"series_checks": checks})
    assert file.status == "refused"
    assert f'value="{mark}"' in tso.get(reverse("file", args=[file.pk])).text
    assert [press(tso, file, action).status for action in (mark, "load")] == ["previewed", "loaded"]
    assert world.find(SeriesCheck, date="2026-11-01").volume_a == volume


def test_all_faults_are_listed_at_once_without_their_consequences(noord):
    before = stored()
    tables = {
        "stations": "station,dso,series\n7,NOORD,maybe\n8,NOORD,no\n102,NOORD,yes\n9,Net Oost,no\n90201,NOORD,no",
        "volumes": "station,year,volume\n7,2025,1\n9,2025,1\n90201,2025,1",
        "meters": """station,line,serial,installed_on
            7,1,A,2020-01-01
            8,1,B,31/02/2020
            102,1,C,2020-01-01
            9,1,D,2020-01-01
            8,2,ZUID-1,2020-01-01
            90201,1,E,2020-01-01""",
        "controls": """serial,date,kind
            A,2021-01-01,revision
            B,2021-01-01,revision
            N-3,2027-01-01,revision
            nobody,2021-01-01,revision
            ZUID-1,2021-01-01,revision
            D,2021-01-01,revision""",
    }
    page = Page.of_upload(noord, world.zipped(tables), "register.zip")
    for unknown in page.html.xpath("//*[contains(@class, 'open')]/label/text()[1]"):
        page.fill(unknown.strip(), "Decide for each row, in the preview")
    file = page.press("Preview with this mapping").file
    assert errors(file) == [
        ("controls", 4, "date"),
        ("controls", 5, "serial"),
        ("meters", 3, "installed_on"),
        ("meters", 4, "installed_on"),
        ("meters", 6, "serial"),
        ("stations", 2, "series"),
        ("stations", 5, "dso"),
        ("stations", 6, "station"),
    ]
    assert press(noord, file, "load").status == "refused"
    assert stored() == before


def test_a_refused_file_can_be_checked_again_once_the_register_is_mended(noord):
    file = send(noord, {"controls": "serial,date,kind\nS-1,2026-10-01,revision"})
    Form(noord, "meter-add").save(serial="S-1")
    assert [press(noord, file, action).status for action in ("again", "load")] == ["previewed", "loaded"]
    assert str(world.find(Control, meter__serial="S-1").date) == "2026-10-01"


def test_a_conflict_that_only_the_whole_register_shows_refuses_the_file(noord):
    meters = "station,line,serial,installed_on,removed_on\n"
    world.load({"meters": meters + "90201,3,N-SPARE,2010-01-01,2012-01-01\n102,2,N-SPARE,2020-01-01,"})
    before = stored()
    file = press(noord, send(noord, RENAME | {"meters": meters + "102,3,N-SPARE,2011-01-01,2013-01-01"}), "load")
    assert file.status == "refused"
    assert "overlap" in str(file.report)
    assert "90201" not in str(file.report)
    assert stored() == before


def test_a_file_beyond_the_limits_or_without_rows_is_refused(noord, monkeypatch):
    assert [send(noord, data).status for data in (b"", b"PK\x03\x04 cut off")] == ["refused", "refused"]
    monkeypatch.setattr(services, "UPLOAD_ROWS", 5)
    spares = "serial\n" + "\n".join(f"S-{number}" for number in range(6))
    file = send(noord, {"spares": spares})
    assert (file.status, "can add or change at most" in str(file.report)) == ("refused", True)
    monkeypatch.setattr(limits, "ROWS", 5)
    assert "more rows than the limit" in str(send(noord, {"spares": spares}).report)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    page = noord.post(reverse("file-upload"), {"file": world.upload(REVISION)}, follow=True)
    assert ["larger than the limit" in str(message) for message in page.context["messages"]] == [True]
    assert len(world.rows(world.api("NOORD"), "files")) == 4


@pytest.mark.parametrize(
    ("tables", "status"),
    [
        ({"meters": "station,line,serial,installed_on,removed_on\n101,1,N-1,2015-03-01,2026-01-01"}, "refused"),
        ({"volumes": "station,year,volume\n101,2025,48000000"}, "unchanged"),
        ({"costs": world.FLEET["costs"].rpartition("\n")[0]}, "unchanged"),
        ({"series_checks": world.FLEET["series_checks"].rpartition("\n")[0]}, "unchanged"),
    ],
    ids=lambda each: next(iter(each)) if isinstance(each, dict) else "",
)
def test_a_file_of_one_table_is_held_against_the_history_that_it_can_reach(noord, tables, status):
    """Meter N-1 had a series check on 1 February 2026."""
    assert send(noord, tables).status == status
