"""Random histories of station 101's series checks, against a list of planned days that is kept by hand."""

import random
from datetime import date, timedelta

import pytest

from common.dates import add_years
from compliance.models import SeriesCheck
from tests import world
from tests.compliance.planning.actions import plans, post, record_check


class Model:
    """`planned` has a day and an address for each coming check, in order. `done` has what each record ended."""

    def __init__(self, clock, chance):
        self.clock, self.chance, self.today = clock, chance, world.TODAY
        self.planned, self.done = [], [(date(2026, 2, 1), None)]

    def due(self, ahead):
        if not ahead:
            return add_years(self.done[-1][0], 1)
        before, due = self.due(ahead - 1), add_years(max(self.planned[ahead - 1][0], self.today), 1)
        return due if due > before else add_years(before, 1)  # two checks on one day are one

    def day_for(self, ahead):
        return max(self.due(ahead) - timedelta(self.chance.randrange(40)), self.today + timedelta(1))

    def plan(self):
        if (ahead := len(self.planned)) < 4:
            response = post("TSO", date=str(day := self.day_for(ahead)), ahead=ahead)
            assert response.status_code == 201, response.json()
            self.planned.append((day, f"/api/v1/plans/{response.json()['id']}/"))
            self.done = [(each, None) for each, _plan in self.done] if ahead == 0 else self.done

    def move(self):
        if self.planned:
            ahead = self.chance.randrange(len(self.planned))
            day, address = self.planned[ahead] = self.day_for(ahead), self.planned[ahead][1]
            assert world.api("TSO").patch(address, {"date": str(day)}).status_code == 200

    def delete(self):
        if self.planned:
            assert world.api("TSO").delete(self.planned.pop()[1]).status_code == 204

    def wait(self):
        self.travel(self.today + timedelta(self.chance.randrange(1, 30)))

    def record(self):
        if self.planned:
            day = max(self.today, self.planned[0][0] + timedelta(self.chance.randrange(-10, 30))) + timedelta(1)
            if all((later - day).days > 60 for later, _address in self.planned[1:]):  # or it would end that plan too
                self.travel(day)
                record_check(day)
                self.done.append((day, self.planned.pop(0)))

    def void(self):
        if self.done[-1][1]:
            day, plan = self.done.pop()
            check = world.find(SeriesCheck, date=day)
            assert world.api("TSO").delete(f"/api/v1/series-checks/{check.pk}/").status_code == 204
            self.planned.insert(0, plan)

    def travel(self, day):
        self.today = day
        self.clock.move_to(f"{day} 12:00")


@pytest.mark.parametrize("seed", [16, 27])
def test_each_check_ends_one_plan_and_the_others_follow(fleet, clock, seed):
    model, history = Model(clock, chance := random.Random(seed)), []
    for step in chance.choices(["plan", "move", "delete", "wait", "record", "void"], [5, 2, 1, 2, 2, 2], k=20):
        getattr(model, step)()
        history.append(f"{model.today} {step}")
        expected = [(ahead, str(day), str(model.due(ahead))) for ahead, (day, _) in enumerate(model.planned)]
        assert sorted((row["ahead"], row["date"], row["due"]) for row in plans()) == expected, "\n".join(history)
