"""What the chain alone cannot show: that its end is gone."""

import contextlib

import pytest

from citygate import cli
from citygate.commands import verify
from core.audit import tallies
from core.audit.heads import note_head
from core.audit.models import AuditEntry, PersonalValue, Tally
from core.audit.sealing import breaks_in_chain, seal_waiting
from core.scope import unscoped
from tests import world


@pytest.fixture
def run(empty, settings, tmp_path, monkeypatch, capsys, django_capture_on_commit_callbacks):
    """`citygate verify`, on a trail of which it has noted the head: a party, a user and a token."""
    settings.HOME = tmp_path
    monkeypatch.setattr(verify, "database", lambda create: contextlib.nullcontext())

    def run(*arguments):
        with django_capture_on_commit_callbacks(execute=True):
            status = cli.main(["verify", *arguments])
        return status, capsys.readouterr().out

    world.api("TSO")
    with unscoped():
        assert run()[0] == 0
        yield run


def head():
    last = AuditEntry.objects.latest("id")
    return f"{last.sequence}:{last.seal}"


@pytest.mark.parametrize("first", [3, 1], ids=["newest", "all"])
def test_removed_entries_are_found_also_once_the_trail_has_grown_past_them(run, first):
    lost = head()
    assert AuditEntry.objects.filter(sequence__gte=first).delete()[0]
    for role in ("reader", "spoc", "admin"):
        status, said = run()
        assert (status, lost in said, list(breaks_in_chain())) == (1, True, [])
        world.api("TSO", role)


def test_a_chain_that_was_recalculated_is_found_also_after_details_were_erased(run):
    assert PersonalValue.objects.all().delete()[0]
    assert run()[0] == 0
    AuditEntry.objects.filter(sequence=2).update(label="#99")
    AuditEntry.objects.update(sequence=None, seal="")
    status, said = run()
    assert (status, "no longer holds" in said, list(breaks_in_chain())) == (1, True, [])


def test_a_file_that_lags_as_after_a_crash_or_on_another_machine_is_no_alarm(run, tmp_path):
    noted = head()
    world.api("TSO", "spoc")
    seal_waiting()  # the transaction stays open, and its head must not be noted yet
    assert (tmp_path / "audit-head").read_text() == f"{noted}\n" != f"{head()}\n"
    assert run()[0] == 0
    assert (tmp_path / "audit-head").read_text() == f"{head()}\n"


def test_a_head_that_was_noted_down_finds_what_the_file_no_longer_can(run, tmp_path):
    printed = run()[1].split()[-1]
    assert printed == head()
    world.api("TSO", "spoc")
    assert (run("--head", printed)[0], run("--head", printed[:-1])[0]) == (0, 2)
    AuditEntry.objects.filter(sequence__gte=3).delete()
    Tally.objects.all().delete()  # whoever covers their tracks counts again too
    tallies.add(list(AuditEntry.objects.values_list(*tallies.KEY)))
    (tmp_path / "audit-head").unlink()
    assert (run()[0], run("--head", printed)[0]) == (0, 1)


def test_a_damaged_file_is_reported_and_one_that_cannot_be_written_stops_nothing(run, tmp_path, caplog):
    (tmp_path / "audit-head").write_bytes(b"\xff3:")
    assert (run()[0], run()[0]) == (1, 1)
    (tmp_path / "audit-head.new").mkdir()
    world.api("TSO", "spoc")
    seal_waiting()
    note_head()
    assert "was not noted" in caplog.text
