from datetime import timedelta

from stations.models import Change
from tests import world
from tests.compliance.proposals.actions import forget_mails, mails


def test_the_tsos_file_makes_one_mail_per_dso_about_its_own_signed_facts(noord):
    world.user("ZUID", "spoc")
    stations = "station,dso,series,name\n101,NOORD,no,Est\n102,NOORD,yes,Aye\n90201,ZUID,no,Zuidstad"
    world.load({"stations": stations, "volumes": "station,year,volume\n101,2025,7\n101,2024,8\n102,2024,9"})
    told = mails()
    assert told.keys() == {"spoc@noord.example", "spoc@zuid.example"}
    assert (
        "New annual volumes: 2.\n\n"
        "- Station 101 Est – Series set-up: Yes → No\n"
        "- Station 102 Aye – Series set-up: No → Yes\n"
        "- Station 101 Est – Annual volume of 2025: 48,000,000 → 7\n\n"
    ) in told["spoc@noord.example"]
    assert (told["spoc@zuid.example"].count("- Station"), "90201" in told["spoc@noord.example"]) == (1, False)


def test_new_stations_and_unsigned_facts_make_no_mail(noord, tso):
    world.load({"stations": "station,dso,series\n7,NOORD,no", "volumes": "station,year,volume\n7,2025,1"})
    tso.patch("/api/v1/stations/101/", {"name": "Est"})
    assert mails() == {}


def test_new_volumes_that_come_one_by_one_make_one_mail_a_day(noord, tso, clock):
    for year in (2020, 2021):
        tso.post("/api/v1/volumes/", {"station": "101", "year": year, "volume": 1})
    assert len(world.rows(world.api("TSO", "admin"), "outbox")) == 1
    clock.move_to(world.NOON + timedelta(1))
    tso.post("/api/v1/volumes/", {"station": "101", "year": 2022, "volume": 1})
    assert len(world.rows(world.api("TSO", "admin"), "outbox")) == 2


def test_the_contract_contact_is_told_of_a_deleted_change(noord, tso):
    contact = {"party": "NOORD", "role": "contract", "name": "An", "email": "an@noord.example"}
    assert world.api("NOORD", "spoc").post("/api/v1/contacts/", contact).status_code == 201
    forget_mails()
    tso.delete(f"/api/v1/changes/{world.find(Change, station__code='101').pk}/")
    ((address, mail),) = mails().items()
    assert (address, "Change from 1 Jan 2020: Operator “DSO” → none" in mail) == ("an@noord.example", True)
