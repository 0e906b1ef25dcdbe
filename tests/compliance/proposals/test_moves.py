from datetime import timedelta

import pytest

from common.faults import Stale
from compliance.proposals.services.moving import move_stations
from core.scope import acting_as
from core.writing import Batch
from stations.models import Change
from tests import world
from tests.compliance.instruments.actions import placed, standard
from tests.compliance.proposals.actions import forget_mails, mails, propose, statuses
from tests.pages import text_of
from tests.stations.actions import Form, stored

MERGER = {"from_dso": "NOORD", "to_dso": "ZUID", "from": "2026-07-01"}


@pytest.fixture
def admin(noord):
    world.user("ZUID", "spoc")
    return world.api("TSO", "admin")


def codes(dso, route="stations", name="station"):
    return [row[name] for row in world.rows(world.api(dso), route)]


def test_a_merger_moves_the_history_and_the_stock_and_leaves_earlier_costs(admin, noord):
    world.load({"costs": "station,date,kind,amount,paid_by\n102,2026-07-01,revision,7000,dso"})
    propose(noord, series=False)
    form = Form(world.portal("TSO", "admin"), "move-stations")
    forget_mails()
    preview = text_of(form.warned(**MERGER, spares="yes"))
    assert "from Net Noord to Net Zuid on 1 Jul 2026: 2. Spare meters that are handed over now: 1." in preview
    assert "Waiting proposals that lapse on that day: 1." in preview
    assert ("7,000.00" in preview, "540.00" in preview, mails()) == (True, False, {})

    form.save()
    assert (codes("NOORD"), codes("ZUID"), statuses(noord)) == ([], ["101", "102", "90201"], ["lapsed"])
    assert (codes("NOORD", "costs", "amount"), codes("ZUID", "costs", "amount")) == (["540.00"], ["7000.00", "610.00"])
    assert ("N-3" in codes("ZUID", "controls", "serial"), codes("NOORD", "spares", "serial")) == (True, [])
    told = mails()
    former, new = told.pop("spoc@noord.example"), told.pop("spoc@zuid.example")
    assert (former.count("It is not yours from 1 Jul 2026."), new.count("It is yours from 1 Jul 2026.")) == (2, 2)
    assert ("zuid" in former.lower(), "90201" in former, "noord" in new.lower(), told) == (False, False, False, {})


def test_chosen_stations_move_on_their_day(admin, clock):
    move, before = MERGER | {"from": "2026-12-26", "stations": ["102"]}, stored()
    preview = admin.post("/api/v1/moves/", move | {"dry_run": True})
    assert (preview.status_code, stored(), mails()) == (200, before, {})
    moved = admin.post("/api/v1/moves/", move)
    assert (moved.status_code, moved.json()) == (201, preview.json())
    assert (moved.json()["stations"], codes("NOORD")) == ([{"station": "102", "next_move": None}], ["101", "102"])
    assert "101" not in mails()["spoc@zuid.example"]
    clock.move_to(world.NOON + timedelta(1))
    assert (codes("NOORD"), codes("NOORD", "spares", "serial")) == (["101"], ["N-SPARE"])


def test_the_preview_shows_due_dates_under_the_new_dsos_agreement(admin):
    """Checked on 1 February 2026: a year later, or by the end of the next calendar year."""
    admin.patch("/api/v1/parties/ZUID/", {"series_interval": "calendar_year"})
    due = admin.post("/api/v1/moves/", MERGER | {"dry_run": True}).json()["due"]
    assert [(row["before"], row["after"]) for row in due if row["before"] != row["after"]] == [
        ("2027-02-01", "2027-12-31")
    ]


def test_a_move_with_a_fault_moves_nothing(admin, tso):
    before = stored()
    for field, faulty in (
        ("stations", {"stations": ["101", "90201"]}),
        ("stations", {"stations": []}),
        ("to_dso", {"to_dso": "NOORD"}),
        ("to_dso", {"to_dso": "TSO"}),
        ("spares", {"from": "2027-01-01", "spares": True}),
    ):
        assert list(admin.post("/api/v1/moves/", MERGER | faulty).json()) == [field]
    assert tso.post("/api/v1/moves/", MERGER | {"dry_run": True}).status_code == 403
    assert stored() == before


def test_a_move_joins_a_change_of_the_same_day(admin):
    assert admin.post("/api/v1/moves/", MERGER | {"from": "2020-01-01"}).status_code == 201
    assert [(row["dso"], row["operator"]) for row in world.rows(admin, "changes", station="101")] == [("ZUID", "dso")]


def test_a_move_is_refused_whole_if_another_came_first(admin):
    with acting_as(viewer := world.user("TSO", "admin").viewer()):
        move_stations(batch := Batch(viewer), MERGER | {"from": world.TODAY})
    world.load({"parties": "code,name,role\nWEST,Net West,dso", "changes": "station,from,dso\n102,2026-01-01,WEST"})
    with pytest.raises(Stale):
        batch.commit()
    assert codes("ZUID") == ["90201"]


def test_both_dsos_are_told_when_a_move_is_postponed_or_undone(admin):
    admin.post("/api/v1/moves/", MERGER | {"stations": ["102"]})
    address = f"/api/v1/changes/{world.find(Change, station__code='102').pk}/"
    forget_mails()
    admin.patch(address, {"from": "2026-08-01"})
    assert "It is yours from 1 Jul 2026, until 31 Jul 2026." in mails()["spoc@noord.example"]
    admin.delete(address)
    assert "It is not yours from 1 Aug 2026." in mails()["spoc@zuid.example"]


def test_unplaced_instruments_and_standards_move_only_with_the_stock(admin):
    standard(party="NOORD")
    placed()
    admin.post("/api/v1/moves/", MERGER | {"stations": ["101"]})
    assert [codes(dso, "instruments", "instrument") for dso in ("NOORD", "ZUID")] == [["REF-1"], ["PT-1"]]
    assert admin.post("/api/v1/moves/", MERGER | {"spares": True}).json()["instruments"] == ["REF-1"]
    assert [codes(dso, "instruments", "instrument") for dso in ("NOORD", "ZUID")] == [[], ["PT-1", "REF-1"]]
