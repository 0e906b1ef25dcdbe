"""An entry is for those who may read its subject."""

import pytest
from django.apps import apps

from citygate.portal.audit.readers import RULES
from core.audit.models import AuditEntry
from core.models import Tracked
from core.scope import acting_as, unscoped
from tests import world
from tests.accounts.people.test_review import PAGE
from tests.sweeps.populated import ROLES

pytestmark = pytest.mark.usefixtures("populated")

TRACKED = {model._meta.label_lower: model for model in apps.get_models() if issubclass(model, Tracked)}
LISTS = {"people.accessrequest": "access-requests", "people.privacyrequest": "privacy-requests"}
OF_PEOPLE = "accounts.user,accounts.token,people.block,planning.calendarlink,people.review"


def subjects(who, kinds):
    with acting_as(world.user(*who).viewer()):
        return set(
            AuditEntry.objects.filter(subject_type__in=kinds.split(",")).values_list("subject_type", "subject_id")
        )


def listed(program, route):
    answer = program.get(f"/api/v1/{route}/", {"page_size": 1000})
    return {row["id"] for row in answer.json()["results"]} if answer.status_code == 200 else set()


@pytest.mark.slow
def test_every_model_says_who_reads_its_entries():
    assert RULES.keys() == TRACKED.keys(), "Name it in citygate/portal/audit/readers.py."


def test_a_model_that_does_not_say_is_the_admins_alone(monkeypatch):
    assert all(subjects(who, "stations.station") for who in ROLES)
    monkeypatch.delitem(RULES, "stations.station")
    assert [who for who in ROLES if subjects(who, "stations.station")] == [("TSO", "admin")]


@pytest.mark.slow
@pytest.mark.parametrize("who", ROLES, ids="-".join)
def test_no_entry_is_about_a_row_that_its_reader_cannot_read(who):
    for name, model in TRACKED.items():
        with unscoped():
            existing = set(model.objects.values_list("pk", flat=True))
        with acting_as(world.user(*who).viewer()):
            hidden = existing - set(model.objects.values_list("pk", flat=True))
        assert not hidden & {pk for _name, pk in subjects(who, name)}, name
    program = world.api(*who)
    for name, route in LISTS.items():
        assert {pk for _name, pk in subjects(who, name)} == listed(program, route), name
    users = listed(program, "users") | {world.user(*who).pk}
    assert {pk for _name, pk in subjects(who, "accounts.user")} - {0} == users
    for name, pk in subjects(who, "accounts.token,people.block,planning.calendarlink"):
        with unscoped():
            assert set(TRACKED[name].objects.filter(pk=pk).values_list("user", flat=True)) <= users, name
    for manager in (world.portal("NOORD", "spoc"), world.portal("TSO", "spoc")):
        manager.post(PAGE, {"seen": manager.get(PAGE).context["mark"]})
    assert bool(subjects(who, "people.review")) == (who[1] in ("spoc", "admin"))


@pytest.mark.parametrize("who", ROLES, ids="-".join)
def test_a_colleagues_details_and_block_show_only_to_those_who_manage_them_whichever_way_they_ask(who):
    browser, program = world.portal(*who), world.api(*who)
    query = {"type": f"{OF_PEOPLE},people.accessrequest", "page_size": 1000}
    visitor = world.find(TRACKED["accounts.user"], email="visitor@noord.example")
    history = {"topic": visitor.audit_topic}
    manages = who in (("NOORD", "spoc"), ("TSO", "admin"))
    for answer, secrets in (
        (browser.get("/audit/", history), ("visitor@noord", "A technical reason")),
        (browser.get("/audit/", query | {"export": "csv"}), ("visitor@noord", "newcomer@noord", "A technical reason")),
        (program.get("/api/v1/audit/csv/", query), ("visitor@noord", "newcomer@noord", "A technical reason")),
        (program.get("/api/v1/audit/", query), ("visitor@noord", "newcomer@noord", '"technical"')),
        (program.get("/api/v1/audit/", {"q": "visitor@noord"}), ("accounts.user",)),
        (browser.get("/audit/"), ("Deputy (NOORD)",)),
    ):
        text = answer.getvalue().decode()
        assert [each in text for each in secrets] == [manages] * len(secrets), answer.request
    assert ('value="notifications.outgoing"' in browser.get("/audit/").text) == (who[1] == "admin")
