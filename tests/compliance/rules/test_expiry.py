import pytest

from compliance.rules import assess
from compliance.rules.expiry import expiry_days
from tests.compliance.rules.builders import change, day, failed, pair, passed, placed, register, revision, station

SOUND = placed("A", "2020-01-01")


@pytest.mark.parametrize(
    ("rows", "expiry"),
    [
        pytest.param([station(), SOUND], "2027-01-01", id="new year brings another volume"),
        pytest.param([station(), placed("A", "2012-06-01")], "2026-06-01", id="365 days before a control"),
        pytest.param([*pair(), passed("2025-06-01")], "2026-04-02", id="60 days before a series check"),
        pytest.param([station(), placed("A", "2011-02-01")], "2026-02-02", id="the day after a due date"),
        pytest.param([*pair(), failed("2026-01-10")], "2026-04-11", id="the day after a corrective's"),
        pytest.param([station(closed="2026-05-01"), SOUND], "2026-05-01", id="closing"),
        pytest.param([station(changes=[change("2026-05-01", series=True)]), SOUND], "2026-05-01", id="change"),
        pytest.param([station(), placed("A", "2026-05-01")], "2026-05-01", id="placement"),
        pytest.param([station(), placed("A", "2020-01-01", "2026-05-01")], "2026-05-01", id="removal"),
        pytest.param([station(), SOUND, revision("A", "2026-05-01")], "2026-05-01", id="later control"),
        pytest.param([*pair(), passed("2026-05-01")], "2026-05-01", id="later series check"),
        pytest.param([station(volumes={2025: 1}), placed("A", "2011-02-01")], "2026-02-02", id="exempt finding"),
    ],
)
def test_an_assessment_expires_on_the_first_day_that_can_change_it(rows, expiry):
    facts, as_of = register(*rows), day("2026-02-01")
    assert expiry_days(facts, as_of, assess(facts, as_of)) == {"S": day(expiry)}


def test_plans_at_another_station_do_not_make_an_assessment_expire():
    facts, as_of = register(station(), SOUND, station("T"), placed("B", "2026-05-01", at="T")), day("2026-02-01")
    assert expiry_days(facts, as_of, assess(facts, as_of)) == {"S": day("2027-01-01"), "T": day("2026-05-01")}
