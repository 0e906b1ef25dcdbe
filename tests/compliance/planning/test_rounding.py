from decimal import Decimal

from compliance.planning.forecast.costs import Totals
from compliance.planning.forecast.rounding import rounded_rows, rounded_totals, step_for


def totals(*amounts):
    return Totals(0, 0, *map(Decimal, amounts))


def test_the_largest_amount_keeps_three_digits_and_none_is_finer_than_100_euro():
    assert [step_for(each) for each in ([], [840], [99_999], [5, 100_000], [2_345_678])] == [
        100,
        100,
        100,
        1000,
        10_000,
    ]


def test_parts_add_up_to_their_rounded_total_and_nothing_stays_nothing():
    assert rounded_totals(totals(140, 130, 0), 100) == totals(200, 100, 0)
    assert rounded_totals(totals(160, 170, 0), 100) == totals(100, 200, 0)
    assert rounded_totals(totals(250, 0, 0), 100) == totals(300, 0, 0)


def test_rows_add_up_to_their_rounded_sum():
    rows = [totals(100, 40, 0), totals(45, 100, 0), totals(0, 0, 130)]
    assert rounded_rows(rows, 100) == [totals(100, 0, 0), totals(100, 100, 0), totals(0, 0, 100)]
