import pytest
from django.apps import apps
from django.test import Client

from citygate.portal.navigation.menu import PLACES
from citygate.portal.search.finder import KIND_NAMES
from citygate.portal.search.kinds import KINDS
from core.scope import unscoped
from metering.models import Point
from stations.models import Meter, Station
from tests import world
from tests.incidents.actions import LEAK
from tests.pages import links, text_of

# What has no page of its own, by the searchable record that shows it.
PARTS = {
    "accounts.user": "accounts.recoverycode accounts.token people.block planning.calendarlink report.subscription",
    "agreements.recompression": "agreements.recompressiondocument",
    "allocation.gosmonth": "allocation.allocation allocation.calculation allocation.seat",
    "compliance.instrument": "compliance.instrumentplacement compliance.instrumentstate",
    "compliance.seriescheck": (
        "compliance.acceptance compliance.answer compliance.attachment compliance.cause compliance.measurement"
    ),
    "energy.correction": "energy.answer energy.summary energy.version metering.adjustment",
    "exchange.inboxfile": "exchange.journal exchange.journalpart metering.delivery",
    "incidents.part": (
        "incidents.affected incidents.alert incidents.attachment incidents.entry incidents.incident incidents.link"
    ),
    "metering.point": "metering.dayvalues metering.total",
    "metering.flag": "metering.knownshare",
    "metering.seriesrun": "compliance.rundecision compliance.runoutcome",
    "notifications.outgoing": "notifications.attempt",
    "operations.inspection": "operations.inspectiondate",
    "operations.scheme": "operations.schemeproblem operations.setpoints",
    "parties.party": "contacts.recordedcall contacts.sheet planning.unitcosts",
    "planning.plan": "planning.invitation",
    "planning.technician": "planning.absence",
    "statements.summary": "statements.approval statements.bookedline statements.lockedstatement",
    "stations.meter": "compliance.spare compliance.whereabouts stations.placement",
    "stations.station": (
        "compliance.configuration compliance.finding compliance.gasquality compliance.lapse compliance.obligation "
        "compliance.spell compliance.standing metering.measuredyear metering.reviewedmonth operations.keys "
        "stations.change stations.customvalue stations.membership stations.volume"
    ),
    "toe.month": "toe.delivery toe.generation toe.storedseries",
}
# Settings and lines of a table, by the page that shows them. The search finds that page.
ON_A_PAGE = {
    "access-review": "people.review",
    "allocation-scheduled": "allocation.dispatch",
    "audit": "parties.auditentry parties.personalvalue",
    "energy-prices": "energy.price",
    "fleet-figures": "helpdesk.figures",
    "gas-prices": "reconciliation.gasprice",
    "help": "helpdesk.desk",
    "instrument-settings": "compliance.instrumentsetting",
    "late-admissions": "reconciliation.lateadmission",
    "load-profiles": "allocation.profilemonth",
    "management-report": "report.edition",
    "market-activities": "masterdata.activity",
    "market-connections": "masterdata.connection",
    "market-points": "masterdata.switch",
    "market-portfolios": "masterdata.declaration masterdata.portfolio",
    "market-switches": "market.switches",
    "market-validities": "masterdata.publication masterdata.validity",
    "measurement-corrections": "reconciliation.measurementcorrection",
    "metering": "metering.catalogueentry",
    "reconciliation": "reconciliation.issuedrsinfo reconciliation.shipperdelta",
    "sequence-gaps": "metering.sequencegap",
}
NEVER_SHOWN = (
    "accounts.failure admin.logentry auth.group auth.permission contenttypes.contenttype field.delivery "
    "metering.infeedmark metering.unreviewed notifications.pulse notifications.reminded parties.receipt "
    "parties.tally parties.unsentform sessions.session"
)


def test_every_model_is_searchable_or_a_part_of_something_that_is():
    searchable, pages = {kind.model._meta.label_lower for kind in KINDS}, {place.page.name for place in PLACES}
    others = " ".join((*PARTS.values(), *ON_A_PAGE.values(), NEVER_SHOWN)).split()
    assert searchable.isdisjoint(others)
    assert {model._meta.label_lower for model in apps.get_models()} ^ {*searchable, *others} == set()
    assert PARTS.keys() <= searchable
    assert {*ON_A_PAGE, *(kind.listed_in for kind in KINDS)} <= pages
    assert len(set(KIND_NAMES)) == len(KIND_NAMES)


def found(client, text, **query):
    answer = client.get("/api/v1/search/", {"q": text, **query})
    assert answer.status_code == 200, answer.content
    return {each["kind"]: [match["title"] for match in each["matches"]] for each in answer.json()["results"]}


def suggested(browser, text):
    return [
        (each["label"], each["url"]) for each in browser.get("/search/suggestions/", {"q": text}).json()["suggestions"]
    ]


@pytest.mark.any_database
def test_what_can_only_mean_one_record_opens_it_and_the_rest_is_listed_best_first(fleet):
    world.load({"stations": "station,name,dso,series\n1010,Ayeneux,NOORD,no\n100,Haye,NOORD,no"})
    world.load({"stations": "station,name,dso,series\n201,Mons 1,NOORD,no\n202,Mons 2,NOORD,no"})
    world.load({"stations": "station,dso,series,external_id\n102,NOORD,no,fl-7"})
    world.load({"spares": "serial,dso\nA-N-1,NOORD\nCHENEE-7,NOORD"})
    program, browser = world.api("NOORD"), world.portal("NOORD", "reader")
    incident = program.post("/api/v1/incidents/", LEAK).json()["id"]
    opened = {
        "CHENEE": "/stations/101/",
        "hênée": "/stations/101/",
        "101": "/stations/101/",
        "mons 2": "/stations/202/",
        "FL-7": "/stations/102/",
        "102 aye": "/stations/102/",
        "station ayen": "/stations/1010/",
        "n-1": f"/meters/{world.find(Meter, serial='N-1').pk}/",
        f"#{incident}": f"/incidents/{incident}/",
        "smell of gas": f"/incidents/{incident}/",
        "due list": "/due/",
        # Three stations, or a station and a serial number.
        "aye": None,
        "chen": None,
    }
    assert {text: browser.get("/search/", {"q": text}).get("Location") for text in opened} == opened

    assert found(program, "aye")["stations"] == ["102 Aye", "1010 Ayeneux", "100 Haye"]
    assert next(iter(found(program, "n-1").items())) == ("meters", ["N-1", "A-N-1"])
    assert {"stations", "incidents", "series-checks", "costs"} <= found(program, "chenee").keys()
    assert found(program, "incident chenee") == {"incidents": [f"#{incident} Smell of gas"]}
    assert found(program, "statement noord 2026") == {"statements": ["Net Noord 2026"]}
    assert "series-checks" in found(program, "chenee 2026-02").keys() - found(program, "chenee 2025").keys()
    page = browser.get("/search/", {"q": "chenee", "all": 1})
    assert {"/stations/101/", "/stations/?q=chenee", f"/incidents/{incident}/"} <= links(page)
    assert suggested(browser, "ayen") == [("1010 Ayeneux", "/stations/1010/"), ("All results", "/search/?q=ayen&all=1")]
    for text in ("zuidstad", "90201", "ZUID-1", "zuid-invoice", "", "%", "\0", "<>", "9" * 500):
        assert found(program, text) == {}
        assert "Nothing was found" in text_of(browser.get("/search/", {"q": text}))


def test_more_matches_of_a_kind_are_a_click_away(fleet):
    world.load({"spares": "serial,dso\n" + "\n".join(f"BOX-{number:02},NOORD" for number in range(52))})
    browser, program = world.portal("NOORD"), world.api("NOORD")
    assert "?q=box&kind=meters&page=1" in links(browser.get("/search/", {"q": "box"}))
    assert "?q=box&kind=meters&page=2" in links(browser.get("/search/?q=box&kind=meters&page=1"))
    assert found(program, "box", kind="meters", page=2) == {"meters": ["BOX-50", "BOX-51"]}
    for wrong in ({"kind": "nope"}, {"kind": "meters", "page": "0"}, {"kind": "meters", "page": "9" * 30}):
        assert browser.get("/search/", {"q": "box", **wrong}).status_code == 400
        assert program.get("/api/v1/search/", {"q": "box", **wrong}).status_code == 400


def test_pages_are_found_in_the_users_language_and_in_english_if_their_role_opens_them(fleet):
    spoc, reader = world.portal("NOORD", "spoc"), world.portal("NOORD", "reader")
    spoc.cookies["django_language"] = "fr"
    for text in ("utilisateurs", "users", "acces utilis"):
        assert suggested(spoc, text)[0] == ("Utilisateurs", "/users/")
    for text in ("users", "outbox", "add a station", "market messages"):
        assert [label for label, _url in suggested(reader, text)] == ["All results"]
    assert Client().get("/search/suggestions/", {"q": "chenee"}).status_code == 302


def test_users_are_found_only_by_those_who_manage_them(fleet):
    for party in ("NOORD", "ZUID", "TSO"):
        world.user(party, "reader")
    expected = {
        ("NOORD", "engineer"): None,
        ("NOORD", "spoc"): ["Noord reader"],
        ("TSO", "spoc"): ["Tso reader"],
        ("TSO", "admin"): ["Noord reader", "Tso reader", "Zuid reader"],
    }
    assert {who: found(world.api(*who), "reader@").get("users") for who in expected} == expected


def test_a_dso_does_not_find_a_point_by_what_another_partys_files_call_it(fleet):
    with unscoped():
        Point.objects.create(name_key="total", description="Upstream", station=world.find(Station, code="101"))
    assert "metering-points" in found(world.api("TSO"), "upstream")
    assert found(world.api("NOORD"), "upstream") == {}


def test_a_gos_leads_to_the_viewers_own_stations_in_it(fleet):
    rows = (f"{each},Ardenne,541234567890123450" for each in ("102,NOORD,no", "90201,ZUID,no"))
    world.load({"stations": "\n".join(("station,dso,series,gos,gos_ean", *rows))})
    for text in ("ardenne", "541234567890123450"):
        assert found(world.api("TSO"), text)["gos-stations"] == ["102 Aye", "90201 Zuidstad"]
        assert found(world.api("NOORD"), text)["gos-stations"] == ["102 Aye"]
    assert "/stations/102/" in links(world.portal("NOORD").get("/search/", {"q": "Ardenne"}))
