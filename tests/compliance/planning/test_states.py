"""A plan's stored state follows every write and every day, and is no change to the plan."""

import random
from collections import Counter
from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps

from compliance.assessments import renew_lapsed
from compliance.models import Control, InstrumentTest, SeriesCheck
from compliance.planning import states
from compliance.planning.models import Plan
from core.audit.models import AuditEntry
from stations.models import Placement
from tests import world
from tests.compliance.instruments import actions as instruments
from tests.compliance.planning.actions import OVERDUE, SERIES_CHECK, plan, plans, record_check
from tests.core.exchange.inbox import press, send

pytestmark = pytest.mark.usefixtures("fleet")

TEST = {"station": "101", "kind": "instrument_test", "serial": "PT-1"}
WORK = (
    *(SERIES_CHECK | {"ahead": ahead} for ahead in (0, 1, 2)),
    *({"station": "101", "kind": kind, "serial": "N-1"} for kind in ("meter_control", "corrective")),
    {"station": "101", "kind": "station_control"},
    OVERDUE,
    TEST,
)
ROUTES = {Control: "controls", SeriesCheck: "series-checks", InstrumentTest: "instrument-tests"}


class History:
    """Each step gives its status code. Many are refused, which must leave the states right too."""

    def __init__(self, clock, chance):
        self.clock, self.chance, self.today, self.files = clock, chance, world.TODAY, []
        self.api = world.api("TSO")

    def day(self, first, last):
        return str(self.today + timedelta(self.chance.randrange(first, last + 1)))

    def send(self, method, path, **values):
        return getattr(self.api, method)(f"/api/v1/{path}", values, format="json").status_code

    def some(self, model, **lookup):
        return self.chance.choice(sorted(model._base_manager.filter(**lookup).values_list("pk", flat=True)) or [0])

    def record(self):
        model = self.chance.choice(list(ROUTES))
        return f"{ROUTES[model]}/{self.some(model, date__gte='2026-10-01', voided=False)}/"

    def plan(self, work=None):
        work = work or self.chance.choice(WORK)
        days = 365 * work.get("ahead", 0)
        return self.send("post", "plans/", **work, date=self.day(days + 10, days + 40))

    def move(self):
        return self.send("patch", f"plans/{self.some(Plan, progress='to_do')}/", date=self.day(1, 400))

    def check(self, volumes=(8000, 8000, 9000)):
        readings = {"line_a": "1", "volume_a": 8000, "line_b": "2", "volume_b": self.chance.choice(volumes)}
        return self.send("post", "series-checks/", station="101", date=self.day(-5, 0), **readings)

    def control(self):
        table = f"serial,date,kind,accredited\n{self.chance.choice(['N-1', 'N-3'])},{self.day(-9, 0)},revision,yes"
        return self.load(table)

    def declare(self):
        return self.load(f"station,date,verdict,declared\n101,{self.day(-9, 0)},pass,yes")

    def load(self, table):
        file = send(client := world.portal("TSO"), table.encode(), f"{len(self.files)}.csv")
        if file.status != "previewed":
            return 400
        self.files.append(press(client, file, "load").pk)
        return 200

    def confirm(self):
        return self.send("patch", f"series-checks/{self.some(SeriesCheck, declared=True)}/", declared=False)

    def undo(self):
        return self.send("post", f"files/{self.files.pop() if self.files else 0}/undo/")

    def test(self):
        verdict = self.chance.choice(["pass", "fail"])
        return self.send("post", "instrument-tests/", instrument="PT-1", date=self.day(-5, 0), verdict=verdict)

    def void(self):
        return self.send("delete", self.record())

    def redate(self):
        return self.send("patch", self.record(), date=self.day(-400, 0))

    def reassign(self):
        control = self.some(Control, date__gte="2026-10-01")
        return self.send("patch", f"controls/{control}/", serial=self.chance.choice(["N-1", "N-2", "N-3"]))

    def swap(self):
        return self.send("post", "swaps/", station="101", line="1", serial="N-SPARE", installed_on=self.day(-3, 0))

    def remove(self):
        return self.send("delete", f"meters/{self.some(Placement, meter__serial='N-SPARE')}/?confirm=true")

    def close(self):
        return self.send("patch", "stations/102/", closed_on=self.chance.choice([self.day(1, 20), None]))

    def wait(self):
        self.today += timedelta(self.chance.randrange(1, 60))
        self.clock.move_to(f"{self.today} 12:00")
        renew_lapsed()
        self.api = world.api("TSO")
        return 200


@pytest.mark.parametrize("seed", [1, 2])
def test_the_stored_states_are_the_derived_ones_after_any_history(clock, seed):
    instruments.placed()
    history, told, seen = History(clock, chance := random.Random(seed)), [], Counter()
    steps = "check control declare confirm undo test void redate reassign swap remove close move wait wait plan plan"
    assert history.check(volumes=[9000]) == 201
    assert {history.plan(work) for work in WORK} == {201}
    for step in ["control", "test", "declare", *chance.sample(steps.split() * 3, 45)]:
        told.append(f"{history.today} {step} {(status := getattr(history, step)())}")
        assert status < 500
        assert list(states.differences()) == [], "\n".join(told)
        seen.update(Plan._base_manager.values_list("progress", flat=True))
    assert seen.keys() >= {"to_do", "done"}


def test_finishing_a_plan_is_no_change_to_it():
    address, api = plan("NOORD"), world.api("TSO")
    tag, entries = api.get(address)["ETag"], AuditEntry._base_manager.filter(subject_type="planning.plan")
    record_check("2026-12-20")
    assert (plans(), len(plans(state="done"))) == ([], 1)
    api.delete(f"/api/v1/series-checks/{world.find(SeriesCheck, date='2026-12-20').pk}/")
    assert (api.get(address)["ETag"], world.find(Plan).version, entries.count()) == (tag, 1, 1)


def test_a_later_check_slips_in_filters_too_while_the_one_before_it_is_not_done(clock):
    plan("NOORD", date="2027-01-15")
    plan("NOORD", date="2028-01-10", ahead=1)
    for day, due in (("2027-01-15", "2028-01-15"), ("2027-01-16", "2028-01-16"), ("2027-01-20", "2028-01-20")):
        clock.move_to(f"{day} 12:00")
        assert [(row["ahead"], row["due"]) for row in plans(due_from=due, due_to=due)] == [(1, due)]


def test_the_plan_for_a_failed_instrument_is_overdue_as_on_the_due_list():
    instruments.placed()
    instruments.record_test(date="2026-12-25", verdict="fail")
    plan("TSO", TEST)
    assert [row["serial"] for row in plans(status="overdue")] == ["PT-1"]


def test_verify_names_a_wrong_state_and_the_upgrade_derives_it():
    plan("NOORD")
    plan("NOORD", OVERDUE, "2027-01-16")
    record_check("2026-12-20")
    Plan._base_manager.update(progress="to_do", serial="", due=None, due_status="")
    assert [text.split()[8] for text in states.differences()] == ["101", "102"]
    import_module("compliance.planning.migrations.0006_renew_plans").have_plans_renewed(apps, None)
    assert [(row["serial"], row["due"], row["status"]) for row in plans()] == [("N-3", "2025-06-01", "overdue")]
    assert list(states.differences()) == []
