from datetime import timedelta
from decimal import Decimal

from django.db.models import F
from django.test import Client

from accounts.models import User
from compliance.field import shell
from compliance.planning.models import Plan, Technician
from tests import world
from tests.compliance.documents import reading
from tests.compliance.field.actions import CHECK, TODAY, copy_of, place, plan, send
from tests.compliance.records.actions import check, post, rows
from tests.incidents.actions import report
from tests.sweeps.leaks import mentions_of_zuid


def stations(visits):
    return [visit["station"] for visit in visits]


def test_a_visit_holds_what_the_technician_must_know(fleet):
    world.load({"stations": "station,dso,series,address,latitude,longitude\n101,NOORD,yes,Quai 1,50.61,5.62"})
    for party, number in (("NOORD", "+3221234567"), ("ZUID", "+3227654321")):
        desk = {"party": party, "role": "dispatching", "name": f"{party} desk", "phone": number}
        assert world.api(party, "spoc").post("/api/v1/contacts/", desk).status_code == 201
    post("NOORD", "key-arrangements", {"station": "101", "arrangement": "Key at the gatehouse"})
    post("NOORD", "index-readings", {"station": "101", "line": "1", "read_at": "2026-12-01 09:00", "index": "1234.5"})
    check(volume_b="8100")
    report("NOORD", summary="Valve leaks")
    place("PT-1", "pressure_transmitter")
    first = plan(note="Bring the ladder")
    plan(kind="instrument_test", serial="PT-1")
    Plan._base_manager.update(state="agreed", counterpart="An Peeters")

    (visit,) = copy_of()["visits"]
    assert (visit["state_label"], visit["route"].rpartition("=")[2]) == ("Agreed", "50.61%2C5.62")
    assert [each["text"] for each in visit["work"]] == ["Series check", "Test of instrument PT-1"]
    assert dict(visit["facts"]) == {
        "Address": "Quai 1",
        "DSO": "Net Noord",
        "The other party’s person": "An Peeters",
        "Key arrangements": "Key at the gatehouse",
    }
    assert [(each["name"], *each["numbers"]) for each in visit["contacts"]] == [("NOORD desk", "+3221234567")]
    assert [text for _label, text in visit["last_readings"]] == ["Failed, 1.25%", "1,234.5 m³"]
    note, case, incident, *_findings = visit["open_points"]
    assert note == "Bring the ladder" and "failed" in case and "Valve leaks" in incident

    sheet = reading.text_of(world.portal("NOORD").get(f"/plans/{first}/sheet/pdf/").content)
    for text in ("Visit to station 101", "Key at the gatehouse", "Line 2: meter N-2", "Test of PT-1", "Valve leaks"):
        assert text in sheet
    assert world.portal("ZUID").get(f"/plans/{first}/sheet/pdf/").status_code == 404


def test_a_phone_gets_only_its_users_visits_and_a_later_one_on_request(fleet, clock):
    later = plan("90201", "2027-05-20")
    plan(date="2026-12-28")
    plan("102", party="NOORD", kind="meter_control", serial="N-3")
    copy = copy_of()
    assert (stations(copy["visits"]), stations(copy["other_visits"])) == (["101"], ["90201"])
    assert stations(copy_of(plan=[later, "x"])["visits"]) == ["101", "90201"]

    of_noord = copy_of("NOORD", plan=later)
    assert (stations(of_noord["visits"]), of_noord["may_check"], mentions_of_zuid(str(of_noord))) == (
        ["102"],
        False,
        [],
    )
    assert (copy_of("TSO", "reader")["visits"], copy_of("TSO", "reader")["may_record"]) == ([], False)

    # Work that is done early stays for a day, and work that is not done stays after its day.
    send(CHECK, plan=copy["visits"][0]["id"])
    assert [(each["station"], each["state"]) for each in copy_of()["visits"]] == [("101", "done")]
    clock.move_to(world.NOON + timedelta(2))
    assert (stations(copy_of()["visits"]), stations(copy_of("NOORD")["visits"])) == ([], ["102"])


def test_a_days_visits_are_in_driving_order(fleet):
    # The base and the stations are the corners of a square, with 90201 opposite the base.
    places = "101,NOORD,yes,50,5\n102,NOORD,no,51,4\n90201,ZUID,yes,51,5"
    world.load({"stations": f"station,dso,series,latitude,longitude\n{places}"})
    Technician(user=world.user("TSO"), latitude=Decimal(50), longitude=Decimal(4)).save()
    plan(), plan("90201"), plan("102", kind="meter_control", serial="N-3")
    listed = rows("my-visits")
    assert stations(listed) in (["101", "90201", "102"], ["102", "90201", "101"])
    assert {(row["date"], row["done"]) for row in listed} == {(TODAY, False)}


def test_the_kept_page_names_nobody_and_the_worker_changes_with_a_release(fleet, monkeypatch, tmp_path):
    assert world.portal("NOORD").get("/my-day/offline/").text == Client().get("/my-day/offline/").text
    assert (
        Client().get("/service-worker.js").text
        != Client(headers={"Accept-Language": "nl"}).get("/service-worker.js").text
    )

    monkeypatch.setattr(shell, "STATIC", tmp_path)
    scripts = set()
    for release in ("old", "new"):
        (tmp_path / "citygate.js").write_text(release)
        scripts.add(shell.service_worker.__wrapped__("en"))
    assert len(scripts) == 2


def test_a_copy_is_revoked_when_its_holders_sessions_are_ended(fleet):
    def is_revoked(holder):
        return Client().get("/my-day/revoked/", headers={"X-Holder": holder}).json()["revoked"]

    own, other = copy_of()["holder"], copy_of("NOORD")["holder"]
    assert (is_revoked(own), is_revoked("")) == (False, True)
    User._base_manager.filter(pk=world.user("TSO").pk).update(epoch=F("epoch") + 1)
    assert (is_revoked(own), is_revoked(other)) == (True, False)
