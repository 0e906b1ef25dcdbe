"""What corrections of the register, and new facts in it, do to a visit."""

from tests import world
from tests.compliance.planning.actions import OVERDUE
from tests.compliance.planning.agreeing.actions import event, forget_mails, mails
from tests.compliance.test_measured_volumes import measure

MISTAKE = {
    "stations": "station,name,dso,series\n103,Mistake,NOORD,no",
    "volumes": "station,year,volume\n103,2025,9000000",
    "meters": "station,line,serial,installed_on\n103,1,M-1,2000-06-01",
}
AT_MISTAKE = {"station": "103", "kind": "meter_control", "serial": "M-1"}


def test_removing_a_station_calls_its_proposed_visit_off(desk):
    file = world.load(MISTAKE)
    desk.plan(work=AT_MISTAKE)
    forget_mails()
    undo = world.api("TSO", "admin").post(f"/api/v1/files/{file.pk}/undo/")
    assert undo.status_code == 409 and "Proposed visit" not in undo.text, undo.text
    removed = desk.api("TSO").delete("/api/v1/stations/103/?reason=Typo")
    assert removed.status_code == 204, removed.content
    told = mails()["metering@noord"]
    assert event(told)[0] == "CANCEL" and "103 Mistake" in told.subject


def test_a_corrected_serial_reaches_the_notice_and_a_removed_meter_cancels_it(desk):
    world.load(MISTAKE)
    desk.agreed(work=AT_MISTAKE)
    ((placement,),) = desk.rows("meters", "id", station="103")
    address = f"/api/v1/meters/{placement}/"
    renamed = desk.api("TSO").patch(address, {"serial": "M-01", "correction": "rename"})
    assert renamed.status_code == 200, renamed.content
    assert desk.rows("notices", "description", "status") == [("Meter control, meter M-01", "planned")]
    assert "M-01" in mails()["metering@noord"].events
    removed = desk.api("TSO").delete(f"{address}?reason=Typo")
    assert removed.status_code == 204, removed.content
    assert (event(mails()["metering@noord"])[0], desk.rows("notices", "status")) == ("CANCEL", [("cancelled",)])


def test_measured_volumes_that_take_a_station_out_of_scope_call_its_visit_off(desk):
    world.load({"volumes": "station,year,volume\n102,2025,4500000"})
    measure("2026-03-01", "2026-03-03", 100_000)  # 7.2 million, where the threshold is 5
    desk.agreed(work=OVERDUE)
    measure("2026-03-01", "2026-03-03", 0)
    assert "no longer due" in mails()["metering@noord"].body
    assert desk.rows("notices", "status") == [("cancelled",)]
