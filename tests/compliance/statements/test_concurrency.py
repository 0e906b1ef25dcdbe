"""Something else arrives after an approval has compared the lines, and before it has stored anything."""

from threading import Event

import pytest

from compliance.statements import services
from compliance.statements.verification import tampered_statements
from tests import world
from tests.compliance.statements.actions import approve, change_cost, lines, read
from tests.core.exchange.test_concurrency import in_threads


@pytest.fixture
def meanwhile(transactional_db, clock, monkeypatch):
    world.load(world.FLEET)

    def run(approval, other):
        compared, finished, check, overtaken = Event(), Event(), services.check_approval, []

        def check_and_linger(*args):
            monkeypatch.setattr(services, "check_approval", check)
            check(*args)
            compared.set()
            overtaken.append(finished.wait(0.6))

        def second():
            assert compared.wait(20)
            other()
            finished.set()

        monkeypatch.setattr(services, "check_approval", check_and_linger)
        in_threads(approval, second)
        assert overtaken == [False]
        assert list(tampered_statements()) == []

    return run


def test_two_approvals_at_once_lock_the_statement(meanwhile):
    tso, noord = world.api("TSO"), world.api("NOORD")
    meanwhile(lambda: approve(tso, year=2026), lambda: approve(noord, year=2026))
    assert read(tso, year=2026)["status"] == "locked"


def test_a_cost_changed_during_the_locking_waits_and_becomes_a_correction(meanwhile):
    tso, noord = world.api("TSO"), world.api("NOORD")
    approve(tso, year=2026)
    meanwhile(lambda: approve(noord, year=2026), lambda: change_cost(tso, "INV-1", amount="500.00"))
    assert lines(tso, year=2026) == [("INV-1", "540.00", "tso", None)]
    assert lines(tso, year=2027) == [("INV-1", "-540.00", "tso", 2026), ("INV-1", "500.00", "tso", 2026)]
