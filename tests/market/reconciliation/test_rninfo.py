"""Building and checking an RNINFO, without a database."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from market.reconciliation.rules.calendar import DutchCalendar, Period, window
from market.reconciliation.rules.messages import Combination, Header
from market.reconciliation.rules.rnconf import TsoRecords, check_rninfo
from market.reconciliation.rules.rninfo import build, views
from tests.market.reconciliation.cases import (
    EAST,
    JULY,
    JUNE,
    NORTH,
    ONE,
    OTHER_SUPPLIER,
    SUPPLIER,
    TWO,
    A,
    B,
    moved,
    rninfo,
)

ALWAYS, MAY, OLDEST = Period(), date(2026, 5, 1), date(2025, 2, 1)
LICENCES = {ONE: {"shipper": ALWAYS}, TWO: {"shipper": ALWAYS}, SUPPLIER: {"supplier": ALWAYS}}
BOOKS = TsoRecords("TSO", "NOORD", date(2026, 11, 12), {NORTH: ALWAYS, EAST: ALWAYS}, LICENCES)
SOUND = moved(JUNE, MAY, 100)
BEFORE = moved(MAY, MAY, 0)


def code(message, **known):
    (answer,) = check_rninfo([message], replace(BOOKS, **known))
    assert answer.header == Header("TSO", "NOORD", message.header.message_id)
    return answer.code


def test_the_window_of_201203_starts_with_201011():
    months = window(date(2012, 3, 1))
    assert (len(months), months[0], months[-1]) == (17, date(2010, 11, 1), date(2012, 3, 1))


def test_the_deadline_counts_dutch_working_days_and_the_closing_days():
    # 2 to 6 and 9 to 13 November. The 11th is a holiday in Belgium only.
    assert DutchCalendar().late_from(JUNE) == date(2026, 11, 13)
    # May 2026: 1, 4, 6, 7, 8, 11, 12, 13, 15 and 18, without Liberation Day and Ascension Day.
    assert DutchCalendar().late_from(date(2025, 12, 1)) == date(2026, 5, 18)
    assert DutchCalendar(frozenset({date(2026, 11, 2)})).late_from(JUNE) == date(2026, 11, 16)
    assert [DutchCalendar().open_month(date(2026, 11, day)) for day in (12, 13)] == [JUNE, JULY]


def test_two_points_that_became_one_are_zero_filled_as_in_the_source():
    month, december, january = date(2013, 3, 1), date(2012, 12, 1), date(2013, 1, 1)
    ended = rninfo(month, {A: {december: (5, 5)}}, active=Period(last=date(2012, 12, 31)))
    begun = rninfo(month, {A: {january: (7, 7)}}, active=Period(first=january))
    assert list(ended.series[A].values()) == [(0, 0)] * 13 + [(5, 5)] + [(0, 0)] * 3
    assert (list(ended.mmcf.values()), list(begun.mmcf.values())) == ([1] * 14 + [0] * 3, [0] * 14 + [1] * 3)


def test_a_combination_drops_out_only_after_17_months_of_zeros():
    last_trace = rninfo(MAY, {A: {MAY: (5, 5)}, B: {window(MAY)[0]: (9, 9)}})
    without = rninfo(JUNE, {A: {MAY: (5, 5)}})
    zeros = build(without, previous=last_trace)
    assert set(zeros.series[B].values()) == {(0, 0)}
    assert [code(each, latest={NORTH: last_trace}) for each in (without, zeros)] == ["41G", "000"]
    after = build(rninfo(JULY, {A: {MAY: (5, 5)}}), previous=zeros)
    assert (list(after.series), code(after, latest={NORTH: zeros})) == ([A], "000")


def test_a_shipper_and_a_supplier_get_only_their_own_points_and_combinations():
    other = Combination(ONE, OTHER_SUPPLIER, "GXX")
    messages = [SOUND, rninfo(JUNE, {other: {MAY: (1, 1)}}, EAST)]

    def seen(role):
        found = views(messages, role)
        assert all(each.header.receiver == party for party, own in found.items() for each in own)
        return {party: {each.network_point: list(each.series) for each in own} for party, own in found.items()}

    assert seen("shipper") == {ONE: {NORTH: [A], EAST: [other]}, TWO: {NORTH: [B]}}
    assert seen("supplier") == {SUPPLIER: {NORTH: [A, B]}, OTHER_SUPPLIER: {EAST: [other]}}


def test_old_is_the_previous_new_as_in_the_sources_two_messages():
    def message(month, rows):
        return rninfo(month, {A: {date(each // 100, each % 100, 1): energy for each, energy in rows.items()}})

    first = {201111: (1058700, 1058600), 201112: (1060800, 1060600), 201301: (1048000, 1049000)}
    first |= {201302: (1065400, 1064900), 201303: (1040700, 1040200)}
    second = {201112: (1060600, 1016453), 201201: (1059888, 1059880), 201302: (1064900, 1064900)}
    second |= {201303: (1040200, 1041400), 201304: (1040822, 1040800)}
    # Each table leaves out one month that the other has.
    first[201201], second[201301] = (1059888, 1059888), (1049000, 1049000)
    april = date(2013, 4, 1)
    known = {
        "today": date(2013, 9, 2),
        "latest": {NORTH: message(date(2013, 3, 1), first)},
        "corrections": {(NORTH, month) for month in window(april)},
    }
    assert (
        code(replace(message(april, second), mmcf=dict.fromkeys(window(april), Decimal("0.98274"))), **known) == "000"
    )
    (answer,) = check_rninfo([message(april, second | {201303: (1040700, 1041400)})], replace(BOOKS, **known))
    (fault,) = answer.faults
    assert answer.code == "56G"
    assert "2013-03: the old energy is 1040700 MJ, but the previous message’s new energy was 1040200 MJ" in str(fault)


def with_header(**changes):
    return replace(SOUND, header=replace(SOUND.header, **changes))


CASES = {
    "sound": ("000", SOUND, {"latest": {NORTH: BEFORE}}),
    "energy moved between categories": (
        "000",
        rninfo(JUNE, {A: {MAY: (400, 400)}, A._replace(category="G2C"): {MAY: (600, 600)}, B: {MAY: (1000, 1000)}}),
        {"latest": {NORTH: BEFORE}},
    ),
    "a month not over": ("41G", moved(date(2026, 11, 1), MAY, 1), {}),
    "an MMCF other than 1": ("41G", replace(SOUND, mmcf=SOUND.mmcf | {MAY: Decimal("0.98")}), {}),
    "energy before the point began": (
        "41G",
        moved(JUNE, MAY, 1, active=Period(JUNE)),
        {"points": {NORTH: Period(JUNE)}},
    ),
    "a point that began on the 31st": (
        "000",
        moved(JUNE, MAY, 1, active=Period(MAY)),
        {"points": {NORTH: Period(date(2026, 5, 31))}},
    ),
    "a used id": ("41G", SOUND, {"used_ids": {SOUND.header.message_id}}),
    "a supplier as shipper": ("44G", SOUND, {"licences": LICENCES | {TWO: {"supplier": ALWAYS}}}),
    "a licence that had ended": ("44G", SOUND, {"licences": LICENCES | {TWO: {"shipper": Period(None, OLDEST)}}}),
    "a licence that ended since": ("000", SOUND, {"licences": LICENCES | {TWO: {"shipper": Period(None, MAY)}}}),
    "an unknown supplier": ("45G", rninfo(JUNE, {A._replace(supplier=OTHER_SUPPLIER): {}}), {}),
    "another sender": ("45G", with_header(sender="ZUID"), {}),
    "another receiver": ("45G", with_header(receiver=ONE), {}),
    "an unknown point": ("46G", SOUND, {"points": {}}),
    "after a later month": ("48G", SOUND, {"latest": {NORTH: moved(JULY, MAY, 0)}}),
    "after the RSINFO": ("48G", SOUND, {"settled": {JUNE}, "admitted": {JUNE}}),
    "an update": ("50G", SOUND, {"accepted": {(NORTH, JUNE)}, "today": date(2027, 1, 1)}),
    "on working day 10": ("52G", SOUND, {"today": date(2026, 11, 13), "admitted": {JULY}}),
    "late but admitted": ("000", SOUND, {"today": date(2026, 11, 13), "admitted": {JUNE}}),
    "16 months": ("55G", replace(SOUND, series={A: dict.fromkeys(window(JUNE)[1:], (0, 0))}), {}),
    "17 other months": ("55G", replace(SOUND, mmcf=dict.fromkeys(window(MAY), Decimal(1))), {}),
    "18 months": ("55G", moved(JUNE, JULY, 1), {}),
    "another old": ("56G", SOUND, {"latest": {NORTH: moved(MAY, MAY, 1)}}),
    "another old, a month skipped": ("56G", moved(JULY, MAY, 0), {"latest": {NORTH: moved(MAY, MAY, 1)}}),
    "a shipper left out": ("56G", rninfo(JUNE, {A: {MAY: (1000, 1000)}}), {"latest": {NORTH: BEFORE}}),
    "a total that changes": ("60G", rninfo(JUNE, {A: {MAY: (1, 2)}}), {"corrections": {(NORTH, JUNE), (EAST, MAY)}}),
    "a corrected total": ("000", rninfo(JUNE, {A: {MAY: (1, 2)}}), {"corrections": {(NORTH, MAY)}}),
}


@pytest.mark.parametrize(("expected", "message", "known"), CASES.values(), ids=CASES)
def test_each_fault_draws_its_return_code(expected, message, known):
    assert code(message, **known) == expected


def test_the_messages_of_a_file_stand_or_fall_together_but_for_a_repeat():
    def codes(*messages, **known):
        return [each.code for each in check_rninfo(messages, replace(BOOKS, **known))]

    east = moved(JUNE, MAY, 5, point=EAST)
    assert codes(SOUND, east, points={NORTH: ALWAYS}) == ["48G", "46G"]
    assert codes(SOUND, east, accepted={(NORTH, JUNE)}) == ["50G", "000"]
    assert codes(SOUND, with_header(message_id="again"), east) == ["41G", "41G", "48G"]
    assert codes(SOUND, moved(JULY, MAY, 5, point=EAST)) == ["48G", "41G"]
