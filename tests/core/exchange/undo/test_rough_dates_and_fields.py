"""An undo where dates are rough, and where custom fields have changed since."""

import pytest

from common.rough_dates import from_written
from compliance.models import Control
from stations.models import Placement
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.undo.actions import ADMIN, blockers, load, station, undo, write
from tests.stations.custom_fields.actions import add_field, fill, filled


def redated(old, new):
    """Record a control, and load an export in which it has another date. Give the control's route and the file."""
    world.load({"controls": f"serial,date,kind\nN-1,{old},revision"})
    (book := Workbook.of(world.portal(*ADMIN))).row("controls", serial="N-1").update(date=new)
    return f"controls/{control().pk}", load(bytes(book), name="edited.xlsx")


def control():
    return world.find(Control, meter__serial="N-1")


@pytest.mark.parametrize(("old", "new"), [("2020-01-01", "2020"), ("2020", "2020-01-01")])
def test_a_date_that_differs_only_in_precision_is_put_back_although_its_record_has_changed(fleet, old, new):
    route, file = redated(old, new)
    write("patch", route, bench="Flow lab")
    undo(file)
    assert (control().date, control().bench) == (from_written(old), "Flow lab")


def test_a_rough_date_that_was_put_back_by_hand_does_not_block(fleet):
    route, file = redated("2020", "2020-04-05")
    write("patch", route, date="2020-01-01", date_precision="year")
    undo(file)
    assert str(control().date) == "2020"


def test_a_date_that_was_sharpened_to_its_first_day_blocks(fleet):
    route, file = redated("2019", "2020")
    write("patch", route, date="2020-01-01", date_precision="day")
    assert blockers(file) == {("Changed", "control"): ["N-1 · 2020-01-01"]}


def test_a_rough_check_that_would_lose_its_placement_is_named(fleet):
    file = load({"meters": "station,line,serial,installed_on\n102,2,N-SPARE,2020-06-01"})
    world.load({"controls": "serial,date,kind,technique\nN-SPARE,2020,in_service_check,spin test"})
    assert blockers(file) == {("Relies", "control"): ["N-SPARE · 2020"]}


def test_a_later_rough_placement_that_fits_beside_the_restored_one_does_not_block(fleet):
    header = "station,line,serial,installed_on,removed_on\n"
    world.load({"meters": f"{header}102,2,N-8,2010,2020-06-10"})
    file = load({"meters": f"{header}102,2,N-8,2010-05-01,2020-06-10"})
    world.load({"meters": f"{header}102,2,N-9,2020,"})
    undo(file)
    assert str(world.find(Placement, meter__serial="N-8").installed_on) == "2010"


@pytest.mark.parametrize("change", [{"choices": ["Gate"]}, {"choices": ["Vault", "Gate"]}])
def test_a_value_does_not_come_back_once_its_choice_has_gone(fleet, change):
    field = add_field(program := world.api("TSO"), "Key", type="choice", choices=["Safe", "Gate"])
    fill(program, "102", Key="Safe")
    file = load(station("102", Key="Gate"))
    write("patch", f"custom-fields/{field}", **change)
    assert blockers(file) == {("Changed", "customfield"): ["Key"]}
    write("patch", f"custom-fields/{field}", choices=["Gate", "Safe"])
    undo(file)
    assert filled(program, "102") == {"Key": "Safe"}


def test_a_value_does_not_come_back_in_a_field_of_another_type(fleet):
    field = add_field(program := world.api("TSO"), "Note")
    fill(program, "102", Note="Mind the dog")
    file = load(station("102", Note=""))
    write("patch", f"custom-fields/{field}", type="number")
    assert blockers(file) == {("Changed", "customfield"): ["Note"]}
