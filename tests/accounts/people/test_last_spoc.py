"""A party keeps a SPOC and the installation an admin."""

from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest

from accounts.models import User
from core.scope import unscoped
from core.writing import Batch
from tests import world
from tests.accounts.people.actions import at, program_of, register
from tests.core.exchange.test_concurrency import in_threads


@pytest.mark.parametrize(("party", "role", "lower"), [("NOORD", "spoc", "engineer"), ("TSO", "admin", "spoc")])
def test_the_last_one_is_neither_removed_nor_lowered_until_there_is_another(fleet, party, role, lower):
    last, own, admin = world.user(party, role), world.api(party, role), world.api("TSO", "admin")
    admin.post(at(other := register(admin, party=party, role=role), "block"), {"ground": "technical"})
    for program in (own, admin):
        assert "Appoint another" in program.delete(at(last)).json()["non_field_errors"][0]
        assert "Appoint another" in program.patch(at(last), {"role": lower}).json()["role"][0]
    admin.post(at(other, "unblock"))
    assert own.delete(at(last)).status_code == 204


@pytest.mark.parametrize(("party", "role"), [("NOORD", "spoc"), ("TSO", "admin")])
def test_of_the_last_two_who_step_down_at_once_one_stays(transactional_db, clock, monkeypatch, party, role):
    world.load(world.FLEET)
    first, own = world.user(party, role), world.api(party, role)
    other = program_of(second := register(own, role=role))
    both_have_checked, commit = Barrier(2, timeout=0.5), Batch.commit

    def commit_together(batch):
        """Wait for the other thread. Without the accounts lock both commit; with it, the wait times out."""
        with suppress(BrokenBarrierError):
            both_have_checked.wait()
        commit(batch)

    monkeypatch.setattr(Batch, "commit", commit_together)
    answers = in_threads(lambda: own.delete(at(first)), lambda: other.patch(at(second), {"role": "reader"}))
    assert [each.status_code for each in answers] in ([204, 400], [400, 200])
    with unscoped():
        assert User.objects.filter(role=role, is_active=True).count() == 1
