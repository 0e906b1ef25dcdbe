"""Two DSOs on one GOS, on the gas day of 25 hours: 24 October 2026."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from common.gas_time import last_of_month
from core.parties.models import Party
from core.scope import unscoped
from market.allocation.models import ProfileMonth
from market.allocation.packing import pack
from market.masterdata.columns import OFFTAKE, PORTFOLIOS, PRODUCTION
from market.masterdata.models import Activity, Connection, Declaration, Portfolio, Switch, Validity
from market.models import Participant
from market.processes import Edition, Process
from metering.models import AccessPoint, Point
from stations.models import Gos
from tests import world
from tests.market.switching import participant, switch_on
from tests.metering.storing import point, store

DAY = "2026-10-24"
ONE_DAY = {"from": DAY, "to": DAY}
ALPHA, BETA = "2000000001012", "2000000001029"
OCTOBER = date(2026, 10, 1)


class Scene:
    def __init__(self):
        switch_on(Process.ALLOCATION)
        self.shippers = {ALPHA: participant("shipper", ALPHA, "Alpha"), BETA: participant("shipper", BETA, "=Beta")}
        self.gos = world.find(Gos, name="Noord 1")
        self.page, self.route = f"/market/balances/{self.gos.pk}/", f"market/balances/{self.gos.pk}"
        with unscoped():
            Activity.objects.create(dso=Party.objects.get(code="ZUID"), gos=self.gos, first_day=date(2026, 10, 24))
            for shipper in self.shippers.values():
                Validity.objects.create(shipper=shipper, first_day=date(2026, 1, 1))

    def infeed(self, first, last=None, energy=1000):
        store(point("101", "1"), first, last, KWH=energy)
        store(point("101", "2"), first, last, KWH=0)

    def declare(self, model, dso, subject, shipper, month, first=None, **fields):
        dso = world.find(Party, code=dso)
        with unscoped():
            Declaration.objects.get_or_create(dso=dso, subject=subject, month=month, defaults={"at": timezone.now()})
            days = {"first_day": first or month, "last_day": last_of_month(month)}
            model.objects.create(dso=dso, month=month, gos=self.gos, shipper=self.shippers[shipper], **days, **fields)

    def portfolio(self, dso, shipper, segment, volume, first=None):
        self.declare(
            Portfolio, dso, PORTFOLIOS, shipper, OCTOBER, first, segment=segment, yearly_volume=Decimal(volume)
        )

    def point(self, dso, shipper, ean, direction=OFFTAKE, month=OCTOBER):
        with unscoped():
            own = AccessPoint.objects.create(dso=Party.objects.get(code=dso), ean=ean)
            connection = Connection.objects.create(access_point=own, direction=direction)
            made = Point.objects.create(name_key=ean, access_point=own)
        self.declare(Switch, dso, direction, shipper, month, connection=connection, direction=direction, frequency="H")
        return made

    def get(self, party, name, **query):
        return world.rows(world.api(party), f"{self.route}/{name}", **query or ONE_DAY)


@pytest.fixture
def scene(fleet):
    return Scene()


@pytest.fixture
def shared(scene):
    """1000 + 50 − 200 leaves 850, for volumes of 2 to 1."""
    scene.infeed("2026-10-23", DAY)
    scene.portfolio("NOORD", ALPHA, "EAV", 1_500_000)
    scene.portfolio("NOORD", ALPHA, "SMR3", 500_000)
    scene.portfolio("ZUID", BETA, "RMV", 1_000_000, date(2026, 10, 24))
    offtake = scene.point("NOORD", ALPHA, "200000002000000011")
    store(offtake, "2026-10-01", "2026-10-23", KWH=140)
    store(offtake, DAY, KWH=[200] * 24)
    made = scene.point("ZUID", BETA, "200000002000000028", PRODUCTION)
    store(made, "2026-10-23", DAY, register="injection", KWH=50)
    return scene


def test_each_hour_is_shared_in_full_and_a_missing_value_is_replaced(shared):
    hours, shares = shared.get("TSO", "hours"), shared.get("TSO", "shares")
    assert [each["start"] for each in hours[20:22]] == ["2026-10-25T02:00:00+02:00", "2026-10-25T02:00:00+01:00"]
    assert hours[0] == {
        "start": "2026-10-24T06:00:00+02:00",
        "state": "complete",
        "infeed": "1000.00",
        "production": "50.00",
        "metered": "200.00",
        "rlp0": "850.00",
        "grf": None,
        "residue": "0.00",
        "replaced": False,
        "invalid_shipper": False,
    }
    assert (hours[24]["state"], hours[24]["metered"], hours[24]["replaced"]) == ("replaced", "140.00", True)
    found = [(each["dso"], each["shipper"], each["energy"], each["production"], each["replaced"]) for each in shares]
    assert found[:48] == [("NOORD", ALPHA, "766.67", "0.00", False), ("ZUID", BETA, "283.33", "50.00", False)] * 24
    assert found[48:] == [("NOORD", ALPHA, "746.67", "0.00", True), ("ZUID", BETA, "303.33", "50.00", False)]

    page = world.portal("TSO").get(shared.page, ONE_DAY).text
    assert "<svg" in page and "until the metered ones come in: 1." in page
    assert "19,146.75" in page  # Alpha's day: 24 × 766.67 + 746.67
    export = world.portal("TSO").get(f"{shared.page}shares/", ONE_DAY | {"export": "csv"}).content
    rows = list(csv.reader(io.StringIO(export.decode("utf-8-sig"))))
    assert rows[2] == ["2026-10-24T06:00:00+02:00", "ZUID", "'=Beta", BETA, "0.00", "283.33", "283.33", "50.00", "No"]


def test_a_dso_sees_the_totals_and_its_own_shares_on_the_days_that_it_is_active(shared):
    both = {"from": "2026-10-23", "to": DAY}
    assert shared.get("NOORD", "hours", **both) == shared.get("TSO", "hours", **both)
    assert shared.get("ZUID", "hours", **both) == shared.get("TSO", "hours")
    for dso, other in (("NOORD", ("Beta", BETA, "ZUID")), ("ZUID", ("Alpha", ALPHA, "NOORD"))):
        assert shared.get(dso, "shares") == [each for each in shared.get("TSO", "shares") if each["dso"] == dso]
        for path, query in (
            (shared.page, {}),
            (f"{shared.page}shares/", {}),
            (f"{shared.page}shares/", {"export": "csv"}),
        ):
            text = world.portal(dso).get(path, query).content.decode()
            assert dso in text and not any(word in text for word in other)
    assert [each["name"] for each in world.rows(world.api("NOORD"), "market/balances")] == ["Noord 1"]
    others = world.find(Gos, name="Zuid 1").pk
    assert world.portal("NOORD").get(f"/market/balances/{others}/").status_code == 404
    assert world.api("NOORD").get(f"/api/v1/market/balances/{others}/shares/").status_code == 404


def test_a_replacement_rests_on_earlier_ones_however_far_back(scene):
    """Only the Saturdays of 1 and 8 August have a value. Each later one is the mean of the four before."""
    scene.infeed(DAY)
    offtake = scene.point("NOORD", ALPHA, "200000002000000011", month=date(2026, 8, 1))
    store(offtake, "2026-08-01", KWH=100)
    store(offtake, "2026-08-08", KWH=300)
    # 200, 200, 200, 225, 206.25, 207.81, 209.77, 212.21, 209.01, 209.70, and then:
    assert {each["metered"] for each in scene.get("TSO", "hours")} == {"210.17"}


def test_an_hour_that_cannot_be_shared_says_why(scene):
    store(point("101", "1"), DAY, KWH=[1000, 1000])
    store(point("101", "2"), DAY, KWH=[0, None])
    hours = [(each["state"], each["infeed"], each["residue"]) for each in scene.get("TSO", "hours")]
    assert hours == [("residue", "1000.00", "1000.00"), *[("no_infeed", None, None)] * 24]
    assert scene.get("TSO", "shares") == []
    page = world.portal("TSO").get(scene.page, ONE_DAY).text
    assert "of the infeed: 24." in page and "to share it over: 1." in page
    for query in ({"from": "2026-01-01", "to": DAY}, {"from": DAY, "to": "2026-10-01"}, {"from": "soon"}):
        assert world.portal("TSO").get(scene.page, query).status_code == 400
        assert world.api("TSO").get(f"/api/v1/{scene.route}/hours/", query).status_code == 400


def test_mia_2_1_shares_by_profile_and_kcf_and_never_guesses_them(scene):
    switch_on(Process.ALLOCATION, edition=Edition.MIA21)
    scene.infeed("2026-10-01")
    scene.portfolio("NOORD", ALPHA, "S41", 1_000_000)
    scene.portfolio("NOORD", BETA, "S31", 2_000_000)
    # Estimates of 1,000,000 × 0.0001 × 3 = 300 and 2,000,000 × 0.00005 × 1 = 100, which a KCF of 0.1 makes 10.
    for slp, standard, real in (("S41", 10**8, [3 * 10**8] * 3), ("S31", 5 * 10**7, [5 * 10**7, -1, None])):
        packed = pack([[standard] * 745, real + [None] * 742])
        with unscoped():
            ProfileMonth.objects.create(month=OCTOBER, slp=slp, packed=packed, standard_hours=745, real_hours=3)
    day = {"from": "2026-10-01", "to": "2026-10-01"}
    hours = [(each["state"], each["grf"]) for each in scene.get("TSO", "hours", **day)]
    assert hours == [("complete", "2.50000000"), ("complete", "3.22580645"), *[("no_profile", None)] * 22]
    assert [each["energy"] for each in scene.get("TSO", "shares", **day)] == ["750.00", "250.00", "967.74", "32.26"]
    assert "its KCF has not been loaded: 22." in world.portal("TSO").get(scene.page).text


def shares_at(scene, day, party="TSO"):
    rows = scene.get(party, "shares", **{"from": day, "to": day})
    return [(each["shipper"], each["energy"]) for each in rows if each["start"] == rows[0]["start"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "end",
    [
        lambda last: Validity._base_manager.filter(shipper__gln=ALPHA).update(last_day=last),
        lambda last: Participant._base_manager.filter(gln=ALPHA).update(active_until=last),
    ],
    ids=["validity", "market party"],
)
def test_a_shipper_gets_nothing_once_its_validity_has_ended(shared, end):
    end(date(2026, 10, 23))
    assert shares_at(shared, "2026-10-23") == [(ALPHA, "1050.00"), (BETA, "0.00")]
    assert shares_at(shared, DAY) == [(BETA, "1050.00")]
    assert {(x["state"], x["metered"], x["residue"]) for x in shared.get("ZUID", "hours")} == {
        ("invalid_shipper", "0.00", "0.00")
    }
    pages = {party: world.portal(party).get(shared.page, ONE_DAY).text for party in ("TSO", "NOORD", "ZUID")}
    assert all("a shipper is not valid: 25." in page for page in pages.values())
    assert [party for party, page in pages.items() if "Alpha of NOORD is left out" in page] == ["TSO", "NOORD"]

    # What carries over into November is left out too, and the lists say so.
    shared.infeed("2026-11-02")
    assert [shipper for shipper, _energy in shares_at(shared, "2026-11-02")] == [BETA]
    for route in ("market/portfolios", "market/switches"):
        rows = world.rows(world.api("TSO"), route, month="2026-11")
        assert {(x["shipper"], x["shipper_invalid_from"]) for x in rows} == {(ALPHA, "2026-11-01"), (BETA, None)}


def test_without_a_valid_shipper_the_infeed_and_the_production_are_a_residue(shared):
    Validity._base_manager.update(last_day=date(2026, 10, 23))
    assert shared.get("TSO", "shares") == []
    assert {(each["state"], each["residue"]) for each in shared.get("TSO", "hours")} == {("residue", "1050.00")}
