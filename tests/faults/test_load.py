import json
import re
from types import SimpleNamespace

import pytest

from benchmarks.load.client import Exchange
from benchmarks.load.command import main
from benchmarks.load.faults import Outage
from benchmarks.load.ledger import Ledger, Trace, Write
from benchmarks.load.phases import Phase
from tools.stack import lacking

pytestmark = pytest.mark.faults


@pytest.mark.skipif(bool(lacking()), reason=f"Not installed: {lacking()}")
def test_production_holds_a_load_through_every_fault_with_nothing_lost(capsys):
    status = main(["--database", "postgresql", "--stations", "60", "--users", "10", "--seconds", "5", "--faults"])
    report = capsys.readouterr().out
    assert status == 0, report
    # The warm-up alone has eight kinds of write that both sides make, two of the TSO's, and two incidents.
    counts = [int(each) for each in re.findall(r"^- Yes: (?:the )?(\d+) ", report, re.MULTILINE)]
    assert [count >= least for count, least in zip(counts, (16, 4, 10), strict=True)] == [True] * 3, report
    assert len(re.findall(r"^\| (`kill -9` of .*|\w+ stopped) \|", report, re.MULTILINE)) == 7


@pytest.mark.parametrize(
    ("acknowledged", "stored", "verdict"),
    [
        (True, "ab", None),
        (True, "", "lost"),
        (True, "aab", "stored twice"),
        (False, "", None),
        (False, "ab", None),
        (False, "b", "half stored"),
    ],
)
def test_the_ledger_notices_what_is_lost_half_stored_or_doubled(acknowledged, stored, verdict):
    portal = SimpleNamespace(get=lambda *_request: json.dumps({"results": [{"part": each} for each in stored]}))
    write = Write("swap", "M", [Trace("rows/?", {"part": each}) for each in "ab"], acknowledged=acknowledged)
    found = [problem.partition(":")[0] for problem in Ledger([write]).check(portal)]
    assert found == ([f"The swap M is {verdict}"] if verdict else [])


def test_an_outage_excuses_only_unanswered_requests_in_its_own_time_and_redis_none():
    excused = [Exchange("", 9, 11, 0, "reset"), Exchange("", 19, 21, 503, "unavailable")]
    errors = [Exchange("", 12, 13, 400, "refused"), Exchange("", 21, 22, 500, "late"), Exchange("", 31, 32, 500, "hm")]
    outages = [Outage("postgres", 10, 20, True), Outage("redis", 30, 40, False)]
    assert Phase("", 60, 0, excused + errors, outages).errors() == errors
