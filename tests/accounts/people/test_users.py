"""Registering and changing users."""

import re

import pytest

from accounts.models import User
from core.scope import unscoped
from tests import world
from tests.accounts.actions import give_password
from tests.accounts.people.actions import ODILE, USERS, addresses, at, fresh, messages, register
from tests.contacts.sample_rows import add_contact
from tests.sweeps.leaks import everything_stored

pytestmark = pytest.mark.usefixtures("fleet")


def password_in(sms):
    return re.search(r"\w{4}(-\w{4}){3}", sms.body)[0]


def test_the_name_goes_by_mail_and_the_password_by_sms_and_the_spoc_never_sees_it():
    form = ODILE | {"mobile": "0471 98 76 54", "party": "NOORD", "role": "engineer"}
    page = world.portal("NOORD", "spoc").post("/users/new/", form, follow=True)
    mail, sms = messages()
    assert (mail.address, sms.address) == (ODILE["email"], ODILE["mobile"])
    assert world.find(User, email=ODILE["email"]).check_password(password_in(sms))
    assert ODILE["email"] in mail.body
    assert ODILE["email"] not in sms.body
    assert "Not signed in yet" in page.text
    assert password_in(sms) not in mail.body + page.text


def test_the_contact_sheet_leads_the_admin_to_a_form_for_that_person_as_spoc():
    contact, admin = add_contact("NOORD", "contract", **ODILE), world.portal("TSO", "admin")
    link = f"/users/new/?contact={contact.pk}"
    assert link in admin.get("/contact-sheets/NOORD/").text
    assert link not in world.portal("NOORD").get("/contact-sheets/NOORD/").text
    initial = admin.get(link).context["form"].initial
    assert initial == ODILE | {"mobile": "+32 471 98 76 54", "party": "NOORD", "role": "spoc", "language": ""}
    assert world.portal("ZUID", "spoc").get(link).status_code == 404


def test_a_new_user_needs_name_address_and_number_and_is_a_reader_of_the_callers_party():
    spoc = world.api("NOORD", "spoc")
    assert spoc.post(USERS, {}).json().keys() == {"name", "email", "mobile"}
    made = spoc.post(USERS, ODILE).json()
    assert made.items() >= (ODILE | {"party": "NOORD", "role": "reader", "status": "invited"}).items()
    assert spoc.put(f"{USERS}{made['id']}/", made | {"name": "Odile Q."}).json() == made | {"name": "Odile Q."}


def test_who_may_register_whom():
    for number, (who, party, role, expected) in enumerate(
        [
            (("TSO", "admin"), "ZUID", "spoc", 201),
            (("TSO", "admin"), "TSO", "admin", 201),
            (("TSO", "admin"), "ZUID", "admin", 400),
            (("TSO", "spoc"), "TSO", "spoc", 201),
            (("TSO", "spoc"), "TSO", "admin", 403),
            (("TSO", "spoc"), "NOORD", "reader", 403),
            (("NOORD", "spoc"), "NOORD", "spoc", 201),
            (("NOORD", "spoc"), "NOORD", "admin", 403),
            (("NOORD", "spoc"), "TSO", "reader", 403),
            (("NOORD", "spoc"), "ZUID", "reader", 400),
            (("NOORD", "engineer"), "NOORD", "reader", 403),
        ]
    ):
        body = ODILE | {"email": f"new{number}@example.org", "party": party, "role": role}
        assert world.api(*who).post(USERS, body).status_code == expected, (who, party, role)
        assert bool(messages(address=body["email"])) == (expected == 201)


def test_a_spoc_sees_and_manages_only_its_own_party_and_no_admin():
    engineer, admin = world.user("NOORD"), world.user("TSO", "admin")
    noord, zuid, tso = (world.api(party, "spoc") for party in ("NOORD", "ZUID", "TSO"))
    assert [row["email"] for row in world.rows(noord, "users")] == [engineer.email, "spoc@noord.example"]
    assert [row["email"] for row in world.rows(tso, "users")] == [admin.email, "spoc@tso.example"]
    assert len(world.rows(world.api("TSO", "admin"), "users")) == 5
    assert world.api("NOORD").get(USERS).status_code == world.api("NOORD").get(at(engineer)).status_code == 403
    assert world.portal("TSO").get("/users/").status_code == 403
    assert world.portal("TSO", "spoc").get(f"/users/{engineer.pk}/").status_code == 404
    before = everything_stored()
    for program, user, expected in [(zuid, engineer, 404), (tso, engineer, 404), (tso, admin, 403)]:
        answers = [program.patch(at(user), {"role": "reader"}), program.delete(at(user))]
        answers += [program.post(at(user, step)) for step in ("reset", "unlock")]
        assert {each.status_code for each in answers} == {expected}
    assert everything_stored() == before


def test_nobody_raises_their_own_role_and_nobody_moves_to_another_party():
    for party, role, higher in [("NOORD", "engineer", "spoc"), ("NOORD", "spoc", "admin"), ("TSO", "spoc", "admin")]:
        assert world.api(party, role).patch(at(world.user(party, role)), {"role": higher}).status_code == 403
        assert fresh(world.user(party, role)).role == role
    assert world.api("TSO", "admin").patch(at(world.user("NOORD")), {"party": "ZUID"}).json().keys() == {"party"}


def test_a_lowered_role_holds_from_the_next_request():
    engineer = world.api("NOORD")
    form = {"name": "N", "email": "engineer@noord.example", "mobile": "+32470123456", "role": "reader"}
    spoc, page = world.portal("NOORD", "spoc"), f"/users/{world.user('NOORD').pk}/edit/"
    assert spoc.post(page, form | {"shown": spoc.get(page).context["form"].fingerprint}).status_code == 302
    assert engineer.patch("/api/v1/stations/102/", {"name": "Aye II"}).status_code == 403
    assert messages() == []


def test_a_taken_address_does_not_tell_whose_it_is():
    spoc, own, other = world.api("NOORD", "spoc"), world.user("NOORD"), world.user("ZUID")
    answers = [spoc.post(USERS, ODILE | {"email": each.email}) for each in (own, other)]
    answers.append(spoc.patch(at(own), {"email": other.email}))
    assert [each.json() for each in answers] == [{"email": ["A user with this e-mail address exists already."]}] * 3
    assert messages() == []


def test_a_new_number_is_told_to_the_old_one_and_replaces_credentials_that_have_not_left():
    spoc = world.api("NOORD", "spoc")
    user = register(spoc)
    _mail, first = messages()
    spoc.patch(at(user), {"mobile": "+32471000111"})
    assert addresses(state="withdrawn") == [ODILE["mobile"], ODILE["email"]]
    assert not fresh(user).check_password(password_in(first))
    assert addresses(subject="Your account was changed") == [ODILE["mobile"], ODILE["email"]]
    (second,) = messages(address="+32471000111")
    assert fresh(user).check_password(password_in(second))


def test_a_new_address_is_told_to_the_old_one_and_leaves_a_chosen_password():
    user = world.user("NOORD")
    world.api("NOORD", "spoc").patch(at(user), {"email": "other@noord.example"})
    assert addresses() == ["engineer@noord.example"]
    assert fresh(user).check_password(world.PASSWORD)


def test_unlocking_keeps_the_password_and_a_reset_replaces_it_and_the_authenticator():
    user, spoc = world.user("NOORD"), world.api("NOORD", "spoc")
    with unscoped():
        User.objects.filter(pk=user.pk).update(authenticator="SECRET")
    assert [give_password("wrong", user.email).answer.status_code for _ in range(6)][-1] == 429
    assert spoc.get(at(user)).json()["status"] == "locked"
    assert "locked out until 25" in world.portal("NOORD", "spoc").get(f"/users/{user.pk}/").text
    assert spoc.post(at(user, "unlock")).json().items() >= {"status": "active", "second_factor": "app"}.items()
    assert give_password(email=user.email).answer.status_code == 302
    assert spoc.post(at(user, "reset")).json().items() >= {"status": "invited", "second_factor": "sms"}.items()
    assert fresh(user).check_password(password_in(messages(medium="sms")[0]))
    assert spoc.post(at(world.user("NOORD", "spoc"), "reset")).status_code == 400
