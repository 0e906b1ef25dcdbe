"""The worked cases of the rules, through the database."""

import json
from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest

from compliance.assessments import differences
from compliance.register import read_register
from compliance.rules import assess
from tests import world
from tests.paths import CASES
from tests.stations.actions import stored

RULES = CASES / "rules" / "register"


@pytest.mark.parametrize("path", ["rules/register", "flat/clean.csv", "flat/excel-nl.csv", "flat/excel-fr.txt"])
def test_a_loaded_case_gives_its_expected_answer(empty, path):
    world.load(CASES / path)
    api, expected = world.api("TSO"), json.loads(((CASES / path).parent / "expected.json").read_bytes())
    obligations = world.rows(api, "obligations")
    assert {
        row["station"]: (
            row["status"],
            [
                {name: each[name] for name in ("kind", "serial", "due", "status")}
                for each in obligations
                if each["station"] == row["station"]
            ],
        )
        for row in world.rows(api, "statuses")
    } == {each["station"]: (each["status"], each["obligations"]) for each in expected["stations"]}


@pytest.mark.slow
def test_the_due_list_of_another_day_is_what_the_rules_give(transactional_db, clock):
    world.load(RULES)
    facts = read_register(RULES, today=world.TODAY).facts
    clients = {party: world.api(party) for party in ("TSO", "NOORD", "ZUID")}
    dso = {station.code: station.on(world.TODAY, "dso") for station in facts.stations}

    def answer(party, **query):
        rows = world.rows(clients[party], "obligations", **query)
        return {(row["station"], row["kind"], row["serial"], row["due"], row["status"]) for row in rows}

    for day in (date(2016, 2, 29), date(2026, 6, 1), date(2031, 1, 1)):
        pure = {
            (each.station, due.kind, due.serial, str(due.due), due.status)
            for each in assess(facts, day)
            for due in each.obligations
        }
        assert answer("TSO", as_of=day) == pure != set()
        for party in ("NOORD", "ZUID"):
            assert answer(party, as_of=day) == {row for row in pure if dso[row[0]] == party}
    for code in dso:
        assert answer("NOORD", as_of=day, station=code) == {
            row for row in pure if row[0] == code and dso[code] == "NOORD"
        }


def random_write(rng, register, today):
    """A method, a route and a payload. The writes crowd on few stations, so that they meet."""
    day = str(today + timedelta(rng.randint(-200, 0)))
    any_day = str(today + timedelta(rng.randint(-100, 100)))
    series = [each["station"] for each in register["stations"] if each["series"]][-6:]
    stays = [each for each in register["placements"] if each["station"] in series]
    stay, station = rng.choice(stays), rng.choice(series)
    free = rng.choice([each for each in stays if each["removed_on"]] or stays)
    kind, outcome = rng.choice(["revision", "recalibration"]), rng.choice(["pass", "fail"])
    readings = {"line_a": "1", "volume_a": 100, "line_b": "2", "volume_b": rng.choice([100, 105])}
    change = rng.choice([{"series": True}, {"series": False}, {"dso": "ZUID"}])
    in_service = {"kind": "in_service_check", "technique": "clamp-on"}
    place = {"station": station, "line": rng.choice("1234"), "serial": free["serial"]}
    return rng.choice(
        [
            ("post", "controls", {"serial": stay["serial"], "date": day, "kind": kind, "outcome": outcome}),
            ("post", "controls", {"serial": stay["serial"], "date": day} | in_service),
            ("post", "series-checks", {"station": station, "date": day} | readings),
            ("post", "changes", {"station": station, "from": any_day} | change),
            ("post", "volumes", {"station": station, "year": today.year, "volume": rng.choice([1, 10**7])}),
            ("patch", f"meters/{stay['id']}", {"removed_on": any_day}),
            ("post", "meters", place | {"installed_on": str(free["removed_on"] or day)}),
            ("delete", f"controls/{rng.choice(register['controls'][-8:])['id']}", None),
            ("delete", f"series-checks/{rng.choice(register['series_checks'][-8:])['id']}", None),
        ]
    )


@pytest.mark.any_database
def test_the_stored_assessment_keeps_up_with_random_writes_and_days(empty, clock):
    world.load(RULES)
    api, rng, today, accepted = world.api("TSO", "admin"), Random(2016), world.TODAY, Counter()
    for step in range(70):
        if step % 10 == 9:
            clock.shift(days := timedelta(rng.randint(1, 40)))
            today += days
        method, route, payload = write = random_write(rng, stored(), today)
        status = getattr(api, method)(f"/api/v1/{route}/", payload, format="json").status_code
        assert status in (200, 201, 204, 400), write
        assert list(differences()) == [], write
        accepted[method, route.split("/")[0]] += status < 400
    assert len(+accepted) == 8
