"""One batch is staged, a rival commits, and the first must then be refused."""

from datetime import date
from decimal import Decimal

import pytest

from accounts.models import User
from common.faults import Refused
from compliance.models import SeriesCheck
from compliance.planning.models import CalendarLink, Plan, UnitCosts
from compliance.planning.services.costs import save_unit_costs
from compliance.planning.services.feed import renew_calendar_link
from compliance.planning.services.plans import delete_plan, save_plan
from core.parties.queries import party_named
from tests import world
from tests.compliance.planning.actions import SERIES_CHECK, plan, plans
from tests.metering.staging import staged

CHECK = {"series_checks": "station,date,verdict\n101,2026-12-20,pass"}
pytestmark = pytest.mark.usefixtures("fleet")


def new_plan(batch):
    save_plan(batch, None, SERIES_CHECK | {"date": date(2027, 1, 20)})


def refused(commit):
    with pytest.raises(Refused):
        commit()


@pytest.mark.parametrize("rival", [CHECK, {"stations": "station,dso,series,closed_on\n101,NOORD,yes,2026-12-24"}])
def test_work_that_was_done_or_dropped_meanwhile_is_not_planned(rival):
    commit = staged("NOORD", new_plan)
    world.load(rival)
    refused(commit)
    assert not Plan._base_manager.exists()


def test_of_two_plans_for_one_piece_of_work_the_first_to_commit_stays():
    commit = staged("NOORD", new_plan)
    plan("TSO")
    refused(commit)
    assert [row["date"] for row in plans()] == ["2027-01-15"]


def test_a_later_check_gets_no_second_plan_when_the_one_before_it_was_planned_meanwhile():
    commit = staged("TSO", lambda batch: save_plan(batch, None, SERIES_CHECK | {"date": date(2028, 1, 3), "ahead": 1}))
    plan("TSO")
    plan("TSO", date="2028-01-04", ahead=1)
    refused(commit)


def test_a_plan_that_came_back_meanwhile_is_not_replaced():
    plan("TSO")
    world.load(CHECK)
    commit = staged("NOORD", new_plan)
    world.api("TSO").delete(f"/api/v1/series-checks/{world.find(SeriesCheck, date='2026-12-20').pk}/")
    refused(commit)
    assert [row["date"] for row in plans()] == ["2027-01-15"]


@pytest.mark.parametrize("service", [new_plan, lambda batch: renew_calendar_link(batch, "all", "en")])
def test_nothing_is_given_to_a_user_who_was_deactivated_meanwhile(service):
    commit = staged("NOORD", service)
    User._base_manager.filter(pk=world.user("NOORD").pk).update(is_active=False)
    refused(commit)


def test_a_dso_does_not_delete_the_plan_of_a_station_that_left_it_meanwhile():
    plan("NOORD")
    commit = staged("NOORD", lambda batch: delete_plan(batch, Plan.objects.get()))
    world.load({"changes": "station,from,dso\n101,2026-12-01,ZUID"})
    refused(commit)
    assert len(plans()) == 1


def test_a_dso_does_not_change_a_plan_that_the_tso_took_over_meanwhile():
    target = plan("NOORD")
    commit = staged("NOORD", lambda batch: save_plan(batch, Plan.objects.get(), {"date": date(2027, 1, 9)}))
    assert world.api("TSO").patch(target, {"assignee": "engineer@tso.example"}).status_code == 200
    refused(commit)


def test_a_user_has_one_link_and_a_dso_one_set_of_unit_costs():
    for model, service in (
        (CalendarLink, lambda batch: renew_calendar_link(batch, "all", "en")),
        (UnitCosts, lambda batch: save_unit_costs(batch, party_named("NOORD"), {"revision": Decimal(1)})),
    ):
        commit = staged("TSO", service, "admin")
        staged("TSO", service, "admin")()
        refused(commit)
        assert model._base_manager.count() == 1
