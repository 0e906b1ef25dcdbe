"""Progress on standard error. The clock is the test's."""

import sys

import pytest

from citygate.commands import progress as terminal
from common import progress
from common.progress import Step


@pytest.fixture
def work(monkeypatch, capsys):
    """Announce steps at given seconds, and return what that has put on standard error."""
    monkeypatch.setattr(terminal, "_TICK_SECONDS", None)

    def run(steps, is_terminal):
        monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
        monkeypatch.setattr(terminal, "monotonic", iter([0, *steps]).__next__)
        with terminal.showing_progress("a{0}.xlsx"):
            for step in steps.values():
                progress.announce(step)
        out, err = capsys.readouterr()
        assert out == ""
        return err

    return run


@pytest.mark.parametrize("is_terminal", [True, False])
def test_short_work_is_silent(work, is_terminal):
    assert work({0.9: Step.STORING}, is_terminal) == ""


def test_a_log_gets_a_plain_line_every_ten_seconds(work):
    steps = {2: Step.READING, 10: Step.CHECKING, 19: Step.CHECKING, 21: Step.STORING}
    assert work(steps, is_terminal=False) == "a{0}.xlsx: checking\na{0}.xlsx: storing\n"


def test_a_terminal_gets_one_line_that_is_rewritten_and_wiped(work):
    told = work({1: Step.READING, 62: Step.STORING}, is_terminal=True)
    assert [line.strip() for line in told.split("\r")][-4:] == [
        *("a{0}.xlsx: reading 00:01", "a{0}.xlsx: storing 01:02", "", "")
    ]
    assert "\n" not in told
