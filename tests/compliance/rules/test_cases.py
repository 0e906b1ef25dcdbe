import json
from datetime import date
from functools import cache

import pytest

from compliance.register import read_register
from compliance.rules import assess
from tests import paths

CASES = paths.CASES / "rules"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@cache
def answers():
    facts = read_register(CASES / "register", today=date(2026, 12, 25)).facts
    return {each.station: each for each in assess(facts, date.fromisoformat(EXPECTED["as_of"]))}


def test_every_station_has_a_worked_case_and_comes_in_order_of_code():
    assert list(answers()) == [case["station"] for case in EXPECTED["stations"]]


@pytest.mark.parametrize("case", EXPECTED["stations"], ids=lambda case: case["station"])
def test_station_has_the_status_and_obligations_of_its_worked_case(case):
    result = answers()[case["station"]]
    obligations = [
        {"kind": each.kind, "serial": each.serial, "due": each.due.isoformat(), "status": each.status}
        for each in result.obligations
    ]
    assert (result.status, obligations) == (case["status"], case["obligations"])
