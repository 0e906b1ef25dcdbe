"""A release that rewords sentences opens what the one before it stored."""

import pytest

from common import rewordings
from common.messages import say
from compliance.assessments import differences
from compliance.rules import costs as cost_rules
from compliance.rules import reasons
from compliance.statements import queries
from compliance.statements.verification import outdated_summaries, tampered_statements
from core import fields
from tests import world
from tests.compliance.statements.actions import add_costs, approve, lock, read

SENTENCES = {
    "The owner of the metering bears this, and that was {side} (annex 2, §2).": "For {side}, as the owner.",
    "the DSO": "the distributor",
    "Meter {event}: {years} years at a station {setup} (annex 2, §{clause}).": "{years} y, {event}, {setup}, {clause}",
    "revised and recalibrated on {date}": "overhauled on {date}",
}


def forget():
    fields._message.cache_clear()
    queries._why_borne.cache_clear()


@pytest.fixture
def upgrade(costs, tso, monkeypatch):
    """2025 is locked, and the TSO has approved 2024. Calling it starts a release whose source has other words."""
    add_costs("101,2024-03-01,revision,10.00,tso,EARLIER")
    lock()
    assert approve(tso, year=2024).json()["status"] == "awaiting_dso"

    def start(declared):
        for module in (cost_rules, reasons):
            monkeypatch.setattr(module, "say", lambda text, **values: say(SENTENCES.get(text, text), **values))
        for key, sentence in SENTENCES.items() if declared else ():
            monkeypatch.setitem(rewordings.REWORDED, key, sentence)
            monkeypatch.setitem(rewordings.KEY_OF, sentence, key)
        forget()

    yield start
    forget()


def test_old_rows_are_read_in_the_new_words_and_their_checksums_and_approvals_hold(upgrade, tso, noord):
    before = [read(tso, year=year)["checksum"] for year in (2024, 2025)]
    upgrade(declared=True)
    assert [*differences(), *tampered_statements(), *outdated_summaries()] == []
    after = [read(tso, year=year) for year in (2024, 2025)]
    assert [each["checksum"] for each in after] == before
    assert [each["status"] for each in after] == ["awaiting_dso", "locked"]
    assert {each["lines"][0]["reason"] for each in after} == {"For the distributor, as the owner."}
    (obligation,) = world.rows(tso, "obligations", station="102")
    assert obligation["reason"] == "15 y, overhauled on 2010-06-01, without series set-up, 1.2"
    assert approve(noord, year=2024, checksum=before[0]).json()["status"] == "locked"
    assert list(tampered_statements()) == []


def test_the_same_words_as_new_sentences_would_break_them(upgrade, tso):
    upgrade(declared=False)
    assert list(differences())
    assert read(tso, year=2024)["status"] == "open"
