"""Two ways to let another writer come between a service's checks and its write."""

from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest

from core.writing import Batch
from tests import world
from tests.core.exchange.test_concurrency import in_threads


@pytest.fixture
def overtaken(monkeypatch):
    """Stages `first`, lets `rival` write, and then commits `first`. Returns the answer to `first`."""

    def run(first, rival, owner=Batch, name="commit"):
        original, answers = getattr(owner, name), []

        def after_the_rival(*args, **kwargs):
            monkeypatch.setattr(owner, name, original)
            answers.append(rival())
            return original(*args, **kwargs)

        monkeypatch.setattr(owner, name, after_the_rival)
        answer = first()
        assert [getattr(each, "status_code", 200) < 300 for each in answers] == [True], answers
        return answer

    return run


@pytest.fixture
def together(transactional_db, clock, monkeypatch):
    """Runs two jobs in threads, and gives their statuses. Unless they share a lock, both check before either writes."""
    world.load(world.FLEET)

    def run(*jobs):
        both_have_checked, check = Barrier(2, timeout=0.7), Batch._check_again

        def check_and_wait(batch):
            check(batch)
            with suppress(BrokenBarrierError):
                both_have_checked.wait()

        monkeypatch.setattr(Batch, "_check_again", check_and_wait)
        return sorted(answer.status_code for answer in in_threads(*jobs))

    return run
