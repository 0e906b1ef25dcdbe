from django.urls import reverse

from stations.models import Change, Gos, Volume
from tests import world
from tests.compliance.mappings.pages import PREVIEW, Page
from tests.compliance.proposals.actions import forget_mails, mails, propose, station, statuses, step
from tests.core.exchange.inbox import errors, press
from tests.pages import links, text_of
from tests.stations.actions import Form, stored

FILE = {
    "stations": "station,dso,series,name\n101,NOORD,no,Chênée-Est\n102,NOORD,no,Aye",
    "volumes": "station,year,volume\n102,2025,1\n102,2024,2",
}


def test_a_signed_fact_waits_and_the_rest_of_the_payload_is_saved(noord):
    response = noord.patch("/api/v1/stations/101/", {"series": False, "closed_on": "2027-01-01", "name": "Est"})
    answer = response.json()
    assert (response.status_code, answer["name"], answer["series"], answer["closed_on"]) == (202, "Est", True, None)
    assert [(each["old"], each["new"]) for each in answer["proposals"]] == [
        ({"closed_on": None}, {"closed_on": "2027-01-01"}),
        ({"series": True}, {"series": False}),
    ]
    assert answer["proposals"] == world.rows(noord, "proposals")
    assert answer["proposals"][0]["proposed_by"] == "Noord engineer (Net Noord)"
    assert noord.patch("/api/v1/stations/101/", {"series": True, "name": "Ouest"}).status_code == 200
    assert statuses(noord) == ["waiting", "waiting"]


def test_the_same_change_makes_no_second_proposal_and_a_newer_value_replaces_it(noord, tso):
    first = propose(noord, annual_volume=1)
    forget_mails()
    assert (propose(noord, annual_volume=1), mails()) == (first, {})
    propose(noord, annual_volume=2)
    assert statuses(noord) == ["replaced", "waiting"]
    assert step(tso, first, "confirm").status_code == 409


def test_adding_changing_and_deleting_dated_facts_all_wait_until_confirmed(noord, tso):
    before, change = stored(), world.find(Change, station__code="101").pk
    volumes = {code: f"/api/v1/volumes/{world.find(Volume, station__code=code).pk}/" for code in ("101", "102")}
    answers = [
        noord.post("/api/v1/changes/", {"station": "102", "from": "2026-04-01", "series": True}),
        noord.post("/api/v1/volumes/", {"station": "102", "year": 2023, "volume": 0}),
        noord.patch(f"/api/v1/changes/{change}/", {"from": "2021-01-01"}),
        noord.patch(f"/api/v1/changes/{change}/", {"metering_owner": "tso"}),
        noord.patch(volumes["101"], {"year": 2024}),
        noord.delete(volumes["102"]),
    ]
    assert ({each.status_code for each in answers}, stored()) == ({202}, before)
    assert (list(answers[0].json()), answers[-1].json()["volume"]) == (["proposals"], 9_000_000)
    assert len(tso.post("/api/v1/proposals/confirm-many/", {"dso": "NOORD"}).json()["ids"]) == 5
    assert [(row["station"], row["year"], row["volume"]) for row in world.rows(noord, "volumes")] == [
        ("101", 2024, 48_000_000),
        ("102", 2023, 0),
    ]
    assert [(row["from"], row["series"], row["metering_owner"]) for row in world.rows(noord, "changes")] == [
        ("2021-01-01", None, "tso"),
        ("2026-04-01", True, None),
    ]


def test_what_the_tso_would_be_refused_is_no_proposal(noord):
    refused = [
        noord.post("/api/v1/volumes/", {"station": "101", "year": 2025, "volume": 1}),
        noord.post("/api/v1/changes/", {"station": "101", "from": "2020-01-01", "series": False}),
        noord.post("/api/v1/changes/", {"station": "101", "from": "2024-01-01"}),
        noord.patch("/api/v1/stations/101/", {"series": False, "pressure_min": 9, "pressure_max": 1}),
    ]
    assert [list(each.json()) for each in refused] == [["year"], ["from"], ["from"], ["pressure_min"]]
    move = {"station": "101", "from": "2027-01-01", "dso": "NOORD"}
    assert noord.post("/api/v1/changes/", move).status_code == 403
    assert world.api("NOORD", "reader").patch("/api/v1/stations/101/", {"series": False}).status_code == 403
    assert statuses(noord) == []


def test_a_form_says_what_waits_and_the_station_page_and_dashboard_show_it(noord):
    browser = world.portal("NOORD")
    Form(browser, "station-edit", "101").save(operator="tso", remarks="Painted")
    page = browser.get("/stations/101/")
    assert "The rest is saved. This waits for the TSO’s confirmation. Change from 1 Jan 2020: Operator" in text_of(page)
    for tab, form in (("metering", "volume-add"), ("details", "change-add")):
        assert reverse(form, args=["101"]) in links(browser.get(f"/stations/101/{tab}/"))
    assert (station(noord)["operator"], station(noord)["remarks"]) == ("dso", "Painted")

    Form(browser, "volume-delete", world.find(Volume, station__code="101").pk).save()
    text = text_of(browser.get("/stations/101/"))
    assert "Annual volume of 2025: 48,000,000 → none" in text
    assert "Deleted." not in text
    shown = "Proposals for the TSO to confirm: 2"
    assert shown in text
    assert "Proposals for" not in text_of(browser.get("/stations/102/"))
    assert [shown in text_of(world.portal(who).get("/")) for who in ("NOORD", "TSO", "ZUID")] == [True, True, False]


def previewed(browser, tables):
    """The file's volumes are so small that their unit is asked."""
    page = Page.of_upload(browser, world.zipped(tables), "register.zip")
    return page.fill("The figures are in", "m³(n)").press(PREVIEW).file


def test_a_file_lists_what_waits_loads_the_rest_and_makes_one_mail(noord, tso):
    browser = world.portal("NOORD")
    file = previewed(browser, FILE)
    text = text_of(browser.get(reverse("file", args=[file.pk])))
    assert "Station 101 – Series set-up: Yes → No" in text
    assert "Station 102 – Annual volume of 2024: none → 2" in text
    assert (statuses(noord), mails()) == ([], {})

    assert press(browser, file, "load").status == "loaded"
    assert (station(noord)["name"], station(noord)["series"], statuses(noord)) == ("Chênée-Est", True, ["waiting"] * 3)
    ((address, mail),) = mails().items()
    assert (address, mail.count("\n- Station")) == ("admin@tso.example", 3)

    again = noord.post("/api/v1/files/", {"file": world.upload(FILE)}, format="multipart").json()
    assert (again["status"], len(statuses(noord)), mails()) == ("unchanged", 3, {})
    waits = [(each["row"], each["column"]) for each in again["report"]["faults"] if each["code"] == "waiting"]
    assert waits == [(2, "series"), (2, "volume"), (3, "volume")]


def test_nothing_of_a_refused_file_waits(noord):
    file = previewed(
        world.portal("NOORD"), FILE | {"costs": "station,date,kind,amount,paid_by\n9,2026-01-01,revision,1,dso"}
    )
    assert (errors(file), file.report["waiting"], statuses(noord)) == ([("costs", 2, "station")], 0, [])


def test_joining_a_gos_of_other_dsos_waits_also_for_a_new_station(noord, tso):
    new = {"station": "103", "dso": "NOORD", "series": False, "gos": "zuid 1", "gos_ean": "200000001000000012"}
    response = noord.post("/api/v1/stations/", new)
    assert (response.status_code, response.json()["gos"], world.find(Gos, name="Zuid 1").ean) == (202, None, "")
    file = {"stations": "station,dso,series,gos\n101,NOORD,yes,Zuid 1\n104,NOORD,no,Zuid 1\n105,NOORD,no,Zuid 1"}
    assert noord.post("/api/v1/files/", {"file": world.upload(file)}, format="multipart").status_code == 201
    assert [row["gos"] for row in world.rows(noord, "stations")] == ["Noord 1", None, None, None, None]
    assert statuses(noord) == ["waiting"] * 4

    assert step(tso, response.json()["proposals"][0]["id"], "confirm").status_code == 200
    assert station(noord, "103")["gos"] == "Zuid 1"
    for name in ("Zuid 1", "Noord 1", "A new one"):
        assert noord.patch("/api/v1/stations/102/?confirm=true", {"gos": name}).status_code == 202
    assert station(noord, "102")["gos"] is None
