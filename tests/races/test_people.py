"""Accounts, requests and contact sheets."""

import pytest

from accounts.models import Token, User
from accounts.people.models import PrivacyRequest
from accounts.people.queries import access_fingerprint, who_has_access
from accounts.people.services import privacy, requests
from accounts.people.services.review import confirm
from accounts.services import tokens
from common.faults import Refused, Stale
from core.scope import acting_as, unscoped
from core.writing import commit
from tests import world
from tests.accounts.people.actions import ODILE, fresh, program_of, register
from tests.contacts.sample_rows import add_contact
from tests.races.actions import deleting, patching, posting, refusal

OBJECTION = {"kind": "objection", "text": "I live at 12 Long Street."}


def as_(user, service, *arguments):
    def run():
        with acting_as(user.viewer()):
            return commit(service, *arguments).row

    return run


def test_the_last_token_that_fits_goes_to_one_of_two(fleet, overtaken, monkeypatch):
    monkeypatch.setattr(tokens, "MOST_PER_USER", 1)
    user = world.user("NOORD")
    with pytest.raises(Refused, match="Revoke one first"):
        overtaken(*(as_(user, tokens.create_token, user, name) for name in "AB"))
    assert world.find(Token, user=user).name == "B"


@pytest.mark.parametrize("service", ["token", "objection"])
def test_nothing_is_stored_for_a_user_who_is_removed_meanwhile(fleet, overtaken, service):
    user, spoc = world.user("NOORD"), world.api("NOORD", "spoc")
    call = (tokens.create_token, user, "Mine") if service == "token" else (privacy.submit, OBJECTION)
    with pytest.raises(Stale):
        overtaken(as_(user, *call), deleting(spoc, f"users/{user.pk}"))
    with unscoped():
        assert not Token.objects.filter(user=user).exists() and not PrivacyRequest.objects.exists()


def test_a_request_that_began_before_the_removal_does_not_bring_the_name_back(fleet):
    user = world.user("NOORD")
    assert deleting(world.api("NOORD", "spoc"), f"users/{user.pk}")().status_code == 204
    with pytest.raises(Stale):
        as_(user, privacy.correct_own, {"name": "Odile Quaghebeur"})()
    assert "Odile" not in fresh(user).name


def test_a_spoc_does_not_revoke_the_token_of_someone_who_has_just_become_admin(fleet, overtaken):
    user, spoc, admin = world.user("TSO"), world.user("TSO", "spoc"), world.api("TSO", "admin")
    program_of(user)
    revoke = as_(spoc, tokens.revoke_token, world.find(Token, user=user))
    with pytest.raises(Stale):
        overtaken(revoke, patching(admin, f"users/{user.pk}", role="admin"))


def test_a_spoc_does_not_answer_the_correction_of_someone_who_has_just_become_admin(fleet, overtaken):
    user, spoc, admin = world.user("TSO"), world.user("TSO", "spoc"), world.api("TSO", "admin")
    request = as_(user, privacy.submit, OBJECTION | {"kind": "correction"})()
    with pytest.raises(Refused, match="A SPOC answers"):
        overtaken(
            as_(spoc, privacy.answer, request, {"answer": "Done"}), patching(admin, f"users/{user.pk}", role="admin")
        )


def test_privacy_requests_stay_within_their_limit(fleet, overtaken, monkeypatch):
    monkeypatch.setattr(privacy, "MOST_OPEN", 1)
    lodge = as_(world.user("NOORD"), privacy.submit, OBJECTION)
    with pytest.raises(Refused, match="wait for an answer"):
        overtaken(lodge, lodge)


def two_requests(monkeypatch):
    monkeypatch.setattr(requests, "MOST_OPEN", 1)
    client = world.api("NOORD")
    return [posting(client, "access-requests", ODILE, role="reader", email=f"{each}@noord.example") for each in "ab"]


def test_requests_for_access_stay_within_their_limit(fleet, overtaken, monkeypatch):
    assert "open requests already" in refusal(overtaken(*two_requests(monkeypatch)))


def test_requests_for_access_take_turns(together, monkeypatch):
    assert together(*two_requests(monkeypatch)) == [201, 400]


def test_a_review_does_not_vouch_for_a_user_who_was_added_meanwhile(fleet, overtaken):
    spoc, admin = world.user("NOORD", "spoc"), world.api("TSO", "admin")
    with acting_as(spoc.viewer()):
        seen = access_fingerprint(who_has_access(spoc.party_id))
    with pytest.raises(Stale):
        overtaken(as_(spoc, confirm, spoc.party, seen), lambda: register(admin, party="NOORD"))


def test_one_address_gets_one_account(fleet, overtaken):
    add = posting(world.api("NOORD", "spoc"), "users", ODILE, role="reader")
    assert "exists already" in refusal(overtaken(add, add))
    assert world.find(User, email=ODILE["email"])


def two_namesakes():
    spoc, details = world.api("NOORD", "spoc"), {"role": "billing", "email": "bills@noord.example"}
    return [posting(spoc, "contacts", details, name=name) for name in ("Renée Maes", "RENEE MAES")]


def test_a_role_holds_a_person_once_however_the_name_is_written(fleet, overtaken):
    assert "has this role already" in refusal(overtaken(*two_namesakes()))


def test_contacts_take_turns(together):
    assert together(*two_namesakes()) == [201, 400]


def test_a_sheet_that_was_emptied_meanwhile_is_not_confirmed(fleet, overtaken):
    spoc, contact = world.api("NOORD", "spoc"), add_contact("NOORD", "billing")
    answer = overtaken(posting(spoc, "contact-sheets/NOORD/confirm"), deleting(spoc, f"contacts/{contact.pk}"))
    assert "sheet is empty" in refusal(answer)
