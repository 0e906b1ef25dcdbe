"""The ledger on its own, against a model that only adds up the current costs."""

from collections import Counter
from datetime import date
from decimal import Decimal
from hashlib import sha256
from random import Random

import pytest

from common.messages import say
from compliance.statements.ledger import Entry, Line, checksum, open_lines, totals

YEARS = range(2020, 2026)
REASON = say("Why")


def cost(cost_id=1, day=date(2023, 5, 1), amount="100.00", paid_by="tso", borne_by="dso"):
    return Line(Entry(cost_id, 7, day, "revision", "R", Decimal(amount), paid_by, borne_by), "101", REASON)


def amounts(by_year):
    return {year: [(str(line.amount), line.corrects(year)) for line in lines] for year, lines in by_year.items()}


def test_a_correction_skips_every_locked_year():
    locked = {2023: [cost()], 2024: [], 2026: []}
    assert amounts(open_lines([cost(amount="90.00")], locked)) == {2025: [("-100.00", 2023), ("90.00", 2023)]}


def test_a_cost_moved_to_an_earlier_open_year_is_an_ordinary_line_there():
    moved = open_lines([cost(day=date(2022, 5, 1))], {2023: [cost()]})
    assert amounts(moved) == {2022: [("100.00", None)], 2024: [("-100.00", 2023)]}


def test_a_correction_is_corrected_in_its_turn():
    locked = {2023: [cost()]}
    locked |= open_lines([cost(amount="90.00")], locked)
    again = open_lines([cost()], locked)
    assert amounts(again) == {2025: [("-90.00", 2023), ("100.00", 2023)]}
    assert str(again[2025][0].reason) == "Reverses a line of 2024: the cost was changed."


def test_a_new_station_code_corrects_nothing():
    assert open_lines([cost()._replace(station="202")], {2023: [cost()]}) == {}


def test_the_checksum_covers_all_that_a_statement_shows():
    line = cost()
    other = Entry(2, 8, date(2023, 5, 2), "replacement", "S", Decimal("100.01"), "dso", "tso")
    lines = [line._replace(entry=line.entry._replace(**{name: value})) for name, value in other._asdict().items()]
    lines += [line, line._replace(station="102"), line._replace(reason=say("Due")), line._replace(reversal=True)]
    sums = [*(checksum(1, 2023, [each]) for each in lines), checksum(2, 2023, [line]), checksum(1, 2024, [line])]
    assert len(set(sums)) == len(sums)


def test_the_checksum_keeps_its_form_so_that_locked_statements_stay_verifiable():
    text = (
        b'[1, 2023, [["1", "7", "2023-05-01", "revision", "R", "100.00", "tso", "dso", "101", '
        b'{"text": "Why", "values": {}}, false]]]'
    )
    assert checksum(1, 2023, [cost()]) == sha256(text).hexdigest()


def _any_cost(rng, cost_id):
    """From few values, so that a cost often returns to what it once was."""
    day, amount = date(rng.choice(YEARS), 5, 1), rng.choice(("0.01", "-0.07", "999999999.99"))
    return cost(cost_id, day, amount, rng.choice(("tso", "dso")), rng.choice(("tso", "dso", "dso", "")))


def _edit(rng, costs):
    cost_id, dso = rng.randrange(6), rng.choice("AAB")
    _dso, line = costs.get(cost_id) or (dso, _any_cost(rng, cost_id))
    name = rng.choice(("date", "amount", "paid_by", "borne_by"))
    costs[cost_id] = dso, line._replace(entry=line.entry._replace(**{name: getattr(_any_cost(rng, 0).entry, name)}))
    if rng.random() < 0.15:
        del costs[cost_id]


@pytest.mark.parametrize("seed", range(40))
def test_over_any_edits_and_lockings_the_statements_sum_to_the_costs_and_locked_ones_stay(seed):
    rng, costs, locked, as_locked = Random(seed), {}, {"A": {}, "B": {}}, {}
    for _step in range(120):
        _edit(rng, costs)
        for dso, own in locked.items():
            current = [line for whose, line in costs.values() if whose == dso]
            unlocked = open_lines(current, own)
            assert not unlocked.keys() & own.keys()
            assert unlocked == open_lines(current[::-1], dict(reversed(own.items())))
            assert all(checksum(0, year, lines) == as_locked[dso, year] for year, lines in own.items())

            everything, net = [line for lines in (own | unlocked).values() for line in lines], Counter()
            for line in everything:
                net[line.entry] += -1 if line.reversal else 1
            assert net == Counter(line.entry for line in current)
            owed = {("dso", "tso"): 1, ("tso", "dso"): -1}
            entries, summed = [line.entry for line in current], totals(everything)
            assert summed.dso_owes_tso == sum(e.amount * owed.get((e.borne_by, e.paid_by), 0) for e in entries)
            assert [summed.borne_by_tso, summed.borne_by_dso, summed.unallocated] == [
                sum(e.amount for e in entries if e.borne_by == side) for side in ("tso", "dso", "")
            ]
            for year, lines in unlocked.items():
                assert all(line.entry.date.year <= year for line in lines)
                assert all(skipped in own for line in lines for skipped in range(line.entry.date.year, year))

            year = rng.choice([*YEARS, *unlocked])
            if rng.random() < 0.15 and year not in own and all(each.entry.borne_by for each in unlocked.get(year, [])):
                own[year] = unlocked.pop(year, [])
                as_locked[dso, year] = checksum(0, year, own[year])
                assert open_lines(current, own) == unlocked
    assert any(line.reversal for own in locked.values() for lines in own.values() for line in lines)
