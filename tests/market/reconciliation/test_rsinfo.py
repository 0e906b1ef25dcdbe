"""Making an RSINFO and checking it as a shipper, without a database."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from common.faults import Refused
from market.reconciliation.rules.messages import Header
from market.reconciliation.rules.rninfo import views
from market.reconciliation.rules.rsinfo import amount_of, check_rsinfo, make_rsinfo
from tests.market.reconciliation.cases import EAST, JULY, JUNE, ONE, SOURCE_RSINFO, TWO, A, moved, prices, rninfo

MESSAGES = [moved(JULY, JUNE, 150), moved(JULY, JUNE, -50, point=EAST)]
SOUND = make_rsinfo(MESSAGES, JULY, prices(JULY), "TSO")[0]


def test_the_table_of_the_source():
    march = date(2012, 3, 1)
    energy = {month: (10**6, 10**6 + delta) for month, (delta, _, _) in SOURCE_RSINFO.items()}
    priced = prices(march) | {month: Decimal(price) for month, (_, price, _) in SOURCE_RSINFO.items()}
    (made,) = make_rsinfo([rninfo(march, {A: energy})], march, priced)
    assert len(made.lines) == 17
    assert {
        each.month: (each.delta, str(each.price), str(each.amount)) for each in made.lines if each.delta
    } == SOURCE_RSINFO


@pytest.mark.parametrize(
    ("delta", "price", "amount"),
    [
        (1, "0.005", "0.01"),
        (-1, "0.005", "-0.01"),
        (5, "0.005", "0.03"),
        (-1, "0.004999999", "0.00"),
        (201, "0.005", "1.01"),  # as floats, 1.00
        (10**18 + 1, "9.004999999", "9004999999000000009.00"),
    ],
)
def test_half_a_cent_is_rounded_away_from_zero(delta, price, amount):
    assert str(amount_of(delta, Decimal(price))) == amount


def test_the_energy_is_summed_first_and_the_amount_rounded_once():
    messages = [moved(JULY, JUNE, 1), moved(JULY, JUNE, 1, point=EAST)]
    made = make_rsinfo(messages, JULY, prices(JULY, "0.004"))
    assert [(each.header.receiver, str(each.lines[-2].amount)) for each in made] == [(ONE, "0.01"), (TWO, "-0.01")]


def test_a_month_without_a_price_is_named():
    with pytest.raises(Refused, match=r"no gas price for: 2026-07\."):
        make_rsinfo(MESSAGES, JULY, prices(JUNE))


def with_june(**changes):
    return replace(SOUND, lines=[*SOUND.lines[:-2], replace(SOUND.lines[-2], **changes), SOUND.lines[-1]])


CASES = {
    "000": SOUND,
    "45G": replace(SOUND, header=Header("TSO", TWO, SOUND.header.message_id)),
    "55G": replace(SOUND, lines=[*SOUND.lines[1:], SOUND.lines[1]]),
    "57G": with_june(delta=150, amount=Decimal("1.50")),
    "58G": with_june(price=Decimal("0.02"), amount=Decimal("2.00")),
    "59G": with_june(amount=Decimal("1.01")),
}


@pytest.mark.parametrize("expected", CASES)
def test_a_shipper_answers_each_fault_with_its_return_code(expected):
    previous = make_rsinfo([moved(JUNE, JUNE, 7)], JUNE, prices(JUNE), "TSO")[0]
    received = [moved(JUNE, JUNE, 7), *views(MESSAGES, "shipper")[ONE]]
    answer = check_rsinfo(CASES[expected], ONE, "TSO", received, previous)
    assert (answer.code, answer.header) == (expected, Header(ONE, "TSO", f"RSINFO-202607-{ONE}"))
    assert len(answer.faults) == (expected != "000")


def test_a_second_rsinfo_for_a_month_draws_50g():
    assert check_rsinfo(SOUND, ONE, "TSO", MESSAGES, SOUND).code == "50G"
