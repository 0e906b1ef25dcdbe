from accounts.models import User
from core.scope import unscoped
from tests import world
from tests.compliance.planning.agreeing.actions import CONTROL, event, forget_mails, mails
from tests.compliance.planning.test_feed import events, link
from tests.core.notifications.actions import queued


def remove(user, query=""):
    response = world.api("NOORD", "spoc").delete(f"/api/v1/users/{user.pk}/{query}")
    assert response.status_code == 204, response.content
    return world.find(User, pk=user.pk).name


def test_the_other_partys_person_is_invited_follows_each_change_and_is_told_when_replaced(desk):
    plan, own_calendar = desk.plan(), link(content="mine")
    world.user("NOORD", "reader")
    forget_mails()
    accepted = desk.step("NOORD", plan, "accept", counterpart="Reader@noord.example")
    assert (accepted["counterpart"], accepted["warnings"], events(own_calendar)) == ("Noord reader", [], [])
    assert event(mails()["reader@noord"])[:3] == ("REQUEST", "CONFIRMED", "2027-01-15")
    desk.change("TSO", plan, date="2027-01-18")
    assert event(mails()["reader@noord"])[:3] == ("REQUEST", "TENTATIVE", "2027-01-18")
    desk.step("NOORD", plan, "accept", "2027-01-18", counterpart="noord engineer")
    told = mails()
    assert [event(told[each])[0] for each in ("reader@noord", "engineer@noord")] == ["CANCEL", "REQUEST"]
    assert "You are no longer named" in told["reader@noord"].body and len(events(own_calendar)) == 1
    assert "no longer named" not in told["engineer@noord"].body
    desk.api("TSO").delete(f"/api/v1/plans/{plan}/")
    told = mails()
    assert event(told["engineer@noord"])[0] == "CANCEL" and "reader@noord" not in told


def test_a_name_without_an_account_at_that_party_is_kept_and_gets_no_invitation(desk):
    plan, stranger = desk.plan(), world.user("ZUID").email
    forget_mails()
    accepted = desk.step("NOORD", plan, "accept", counterpart=stranger)
    assert accepted["counterpart"] == stranger and "gets no invitation" in accepted["warnings"][0]
    assert not any("zuid" in address for address in mails())


def test_a_removed_user_is_no_longer_named(desk, clock):
    gone = world.user("NOORD", "reader")
    with unscoped():
        User.objects.filter(pk=gone.pk).update(name='Wout "W" Maes')
    desk.step("NOORD", desk.plan(), "accept", counterpart=gone.email)
    desk.step("NOORD", desk.plan(work=CONTROL), "accept")
    clock.move_to("2027-01-16 12:00Z")
    pseudonym = remove(gone)
    assert desk.rows("plans", "counterpart") == [(pseudonym,), ("Noord engineer",)]
    assert desk.rows("notices", "dso_leader") == [(pseudonym,)]
    assert not any("Wout" in each.body + each.events for each in queued(purpose="planning"))
    forget_mails()
    desk.api("TSO").patch("/api/v1/stations/101/", {"name": "Renamed"})
    assert mails() == {}


def test_a_successor_is_named_and_invited_instead(desk):
    desk.step("NOORD", desk.plan(), "accept")
    successor = world.user("NOORD", "spoc")
    forget_mails()
    remove(world.user("NOORD"), f"?successor={successor.pk}")
    assert desk.rows("plans", "state", "counterpart") == [("agreed", "Noord spoc")]
    assert desk.rows("notices", "dso_leader") == [("Noord spoc",)]
    assert not any("Noord engineer" in each.body + each.events for each in queued(purpose="planning"))
    assert event(mails()["spoc@noord"])[:2] == ("REQUEST", "CONFIRMED")
