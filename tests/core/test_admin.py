import pytest
from django.contrib import admin

from core.parties.models import Agreement, Party
from tests import world
from tests.sweeps.leaks import everything_stored
from tests.sweeps.routes import populate

NOORD = {"code": "NOORD", "name": "Net Noord", "role": "dso", "shown_version": 1}


@pytest.fixture
def browser(fleet):
    return world.portal("TSO", "admin")


def page_of(row):
    return f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/change/"


@pytest.mark.parametrize(("party", "role"), [("TSO", "spoc"), ("NOORD", "spoc")])
def test_only_the_tsos_admin_enters(fleet, party, role):
    assert world.portal(party, role).get("/admin/parties/party/", follow=True).status_code == 403


@pytest.mark.slow
def test_every_list_opens_and_can_be_searched_and_all_but_parties_agreements_and_contact_sheets_is_only_read(browser):
    populate("ZUID")
    before = everything_stored()
    assert browser.get("/admin/").status_code == 200
    for model in admin.site._registry:
        base = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        pk = before[model._meta.label][0]["id"]
        assert browser.get(base).status_code == browser.get(base, {"q": "nothing"}).status_code == 200, base
        if model._meta.app_label == "contacts":
            continue
        assert browser.post(f"{base}{pk}/delete/", {"post": "yes"}).status_code == 403, base
        browser.post(base, {"action": "delete_selected", "_selected_action": pk, "post": "yes"})
        if model not in (Party, Agreement):
            assert browser.post(f"{base}{pk}/change/").status_code == browser.post(f"{base}add/").status_code == 403
    assert everything_stored() == before


def test_a_users_page_does_not_show_the_password_hash(browser):
    user = world.user("NOORD")
    page = browser.get(page_of(user)).text
    assert user.email in page and user.password not in page


def test_a_new_dso_gets_its_agreement_and_both_are_audited(browser):
    program = world.api("TSO")
    assert browser.post("/admin/parties/party/add/", {"code": "WEST", "name": "West", "role": "dso"}).status_code == 302
    assert program.get("/api/v1/parties/WEST/").json()["corrective_days"] == 90
    entries = {(row["type"], row["action"], row["user"]) for row in world.rows(program, "audit")[:2]}
    assert entries == {("parties.party", "create", "Tso admin"), ("parties.agreement", "create", "Tso admin")}


def test_a_changed_agreement_is_audited_and_moves_the_due_dates(browser):
    program, page = world.api("NOORD"), page_of(world.find(Agreement, dso__code="NOORD"))
    form = {"reference": "", "series_interval": "calendar_year", "corrective_days": 90, "shown_version": 1}
    assert browser.post(page, form).status_code == 302
    assert world.rows(program, "audit")[0]["changes"] == {"series_interval": ["year", "calendar_year"]}
    assert world.due(program, "101")["series_check", None] == "2027-12-31"  # the last check was in 2026
    assert "in the meantime" in browser.post(page, form | {"corrective_days": 30}).text


def test_a_stale_form_is_refused(browser):
    page = page_of(world.find(Party, code="NOORD"))
    assert browser.post(page, NOORD | {"name": "First"}).status_code == 302
    assert "in the meantime" in browser.post(page, NOORD | {"name": "Second"}).text
    assert world.find(Party, code="NOORD").name == "First"


@pytest.mark.parametrize(
    "wrong", [{"name": "net zuid"}, {"code": "a/b"}, {"role": "tso"}, {"gln": "12"}, {"name": "?"}]
)
def test_a_wrong_value_is_refused_at_its_field(browser, wrong):
    before = everything_stored()
    response = browser.post(page_of(world.find(Party, code="NOORD")), NOORD | wrong)
    assert response.status_code == 200
    assert set(response.context["adminform"].form.errors) - {"__all__"} == set(wrong)
    assert everything_stored() == before
