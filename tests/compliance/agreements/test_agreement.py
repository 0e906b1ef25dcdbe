from tests import world
from tests.compliance.agreements.sample_rows import add_version
from tests.pages import table_rows, text_of
from tests.sweeps.leaks import everything_stored

NOORD = "/api/v1/agreements/NOORD/"


def test_dates_are_checked_kept_by_a_load_and_can_be_cleared(admin):
    assert admin.patch(NOORD, {"signed_on": "2025-02-01", "in_force_on": "2025-01-01"}).status_code == 200
    assert list(admin.patch(NOORD, {"ended_on": "2025-01-01"}).json()) == ["ended_on"]
    assert list(admin.patch(NOORD, {"signed_on": "2026-12-26"}).json()) == ["signed_on"]
    world.load({"parties": "code,name,role,agreement\nNOORD,Net Noord,dso,CA-7"})
    row = admin.patch(NOORD, {"signed_on": None}).json()
    assert (row["agreement"], row["signed_on"], row["in_force_on"]) == ("CA-7", None, "2025-01-01")


def test_a_change_of_settings_shows_how_many_due_dates_move_before_it_is_saved(admin):
    # Station 101 was checked on 1 February 2026: due a year later, or else by the end of 2027.
    change = {"series_interval": "calendar_year", "corrective_days": 90}
    assert admin.post(f"{NOORD}effect/", change).json() == {"earlier": 0, "later": 1, "become_overdue": 0}
    browser, page = world.portal("TSO", "admin"), "/agreements/NOORD/edit/"
    form = change | {"shown": browser.get(page).context["form"].fingerprint}
    asked = browser.post(page, form)
    assert "That come later: 1." in text_of(asked)
    assert world.due(admin, "101")["series_check", None] == "2027-02-01"
    assert browser.post(page, form | {"seen": asked.context["preview"].mark}).status_code == 302
    assert world.due(admin, "101")["series_check", None] == "2027-12-31"
    assert world.due(admin, "90201")["series_check", None] == "2027-06-01"


def test_the_effect_counts_what_becomes_overdue(admin, clock):
    admin.patch(NOORD, {"series_interval": "calendar_year"})
    clock.move_to(world.NOON.replace(year=2027, month=3))
    effect = admin.post(f"{NOORD}effect/", {"series_interval": "year"}).json()
    assert effect == {"earlier": 1, "later": 0, "become_overdue": 1}


def test_the_dso_and_the_tso_read_and_only_the_admin_writes(admin):
    version = add_version(admin, 1, "1", "2025-01-01")
    body = {"dso": "NOORD", "annex": 2, "version": "1", "in_force_on": "2025-01-01"}
    others = [world.api("TSO", "spoc"), world.api("NOORD", "spoc")]
    before = everything_stored()
    for other in others:
        assert other.get(NOORD).status_code == other.get(version).status_code == 200
        answers = (
            *(other.patch(NOORD, {"ended_on": "2030-01-01"}), other.post(f"{NOORD}effect/", {})),
            *(other.post("/api/v1/annex-versions/", body), other.patch(version, {"version": "2"})),
            other.delete(version),
        )
        assert {each.status_code for each in answers} == {403}
    assert everything_stored() == before
    assert world.portal("NOORD", "reader").get("/agreements/")["Location"] == "/agreements/NOORD/"
    assert [row[0] for row in table_rows(world.portal("TSO").get("/agreements/"))] == ["Net Noord", "Net Zuid"]


def test_the_history_has_the_agreement_and_its_annexes_for_its_dso(admin):
    admin.patch(NOORD, {"agreement": "CA-7"})
    admin.delete(add_version(admin, 1, "1", "2025-01-01"))
    topic = world.portal("NOORD").get("/agreements/NOORD/").context["agreement"]["dso_id"]
    entries = world.rows(world.api("NOORD"), "audit", topic=f"agreement:{topic}")
    assert [(each["action"], each["type"]) for each in entries] == [
        ("delete", "agreements.annexversion"),
        ("create", "agreements.annexversion"),
        ("change", "parties.agreement"),
        ("create", "parties.agreement"),
    ]
    assert world.rows(world.api("ZUID"), "audit", topic=f"agreement:{topic}") == []
