from datetime import date, datetime

import pytest

from common.dates import BELGIUM
from common.working_days import WorkingDays
from formats.mia.codes import Code
from formats.mia.messages.records import FEEDBACKS, STATES
from market.allocation.steps import deadlines, mia21, mig6
from market.allocation.steps.machine import FEEDBACK, Event, OutOfTurn, State, Step

A, B = 1, 2
BOTH = frozenset({A, B})
MIA, MIG = mia21.MACHINE, mig6.MACHINE


def walk(machine, state, *moves):
    """After each move: the step, the versions and the news."""
    seen = []
    for event, dso in moves:
        state, rule = machine.move(state, event, dso)
        seen.append((state.step, state.grf, state.icfdai, state.published, rule and rule.news))
    return seen


def test_mia21_follows_its_use_case_and_numbers_each_version():
    allocation, calculated = Event.ALLOCATION, (Event.CALCULATED, None)
    script = [
        ((Event.KCF_SENT, None), (Step.ALLOCATION, 0, 0, 0, "")),
        ((allocation, A), (Step.ALLOCATION, 0, 0, 0, None)),
        ((allocation, A), (Step.ALLOCATION, 0, 0, 0, None)),
        ((allocation, B), (Step.ICF_DAI, 0, 0, 0, "All Allocations Received")),
        (calculated, (Step.FEEDBACK, 0, 1, 0, "")),
        ((allocation, B), (Step.ICF_DAI, 0, 1, 0, "All Allocations Received")),
        (calculated, (Step.FEEDBACK, 0, 2, 0, "")),
        ((Event.RECALCULATE_GRF, A), (Step.GRF, 0, 2, 0, "New GRF Requested")),
        (calculated, (Step.ALLOCATION, 1, 0, 0, "")),
        ((allocation, A), (Step.ALLOCATION, 1, 0, 0, None)),
        ((allocation, B), (Step.ICF_DAI, 1, 0, 0, "All Allocations Received")),
        (calculated, (Step.FEEDBACK, 1, 1, 0, "")),
        ((Event.ACCEPT_ALLOC, A), (Step.FEEDBACK, 1, 1, 0, None)),
        # A changed allocation voids the acceptance that was given.
        ((allocation, B), (Step.ICF_DAI, 1, 1, 0, "All Allocations Received")),
        (calculated, (Step.FEEDBACK, 1, 2, 0, "")),
        ((Event.ACCEPT_ALLOC, B), (Step.FEEDBACK, 1, 2, 0, None)),
        ((Event.ACCEPT_ALLOC, A), (Step.CONFIRM_ACCEPT, 1, 2, 0, "All AcceptAlloc Received")),
        ((Event.CONFIRM_ACCEPT, None), (Step.ACCEPTED, 1, 2, 0, "Accepted")),
        ((Event.CLOSE_ALLOC, A), (Step.ACCEPTED, 1, 2, 0, None)),
        ((Event.CLOSE_ALLOC, B), (Step.CONFIRM_CLOSE, 1, 2, 0, "All CloseAlloc Received")),
        ((Event.CONFIRM_CLOSE, None), (Step.CLOSED, 1, 2, 0, "Closed")),
        ((Event.REOPEN, None), (Step.GRF, 1, 2, 0, "New GRF Requested")),
        (calculated, (Step.ALLOCATION, 2, 0, 0, "")),
    ]
    assert walk(MIA, State(MIA.first, BOTH), *(move for move, _then in script)) == [then for _move, then in script]


@pytest.mark.parametrize(
    ("step", "event", "dso"),
    [
        (Step.ACCEPTED, Event.CANCEL_ACCEPT, B),
        (Step.FEEDBACK, Event.RECALCULATE_GRF, A),
        *(
            (step, Event.NEW_GRF, None)
            for step in (Step.FEEDBACK, Step.CONFIRM_ACCEPT, Step.ACCEPTED, Step.CONFIRM_CLOSE)
        ),
    ],
)
def test_one_party_is_enough_for_a_new_grf(step, event, dso):
    state = State(step, BOTH, frozenset({A}), 1, 1)
    assert walk(MIA, state, (event, dso)) == [(Step.GRF, 1, 1, 0, "New GRF Requested")]


def test_mig6_publishes_when_all_agree_and_counts_publications():
    def round_of(*answers):
        return (Event.ALLOCATION, A), (Event.ALLOCATION, B), (Event.CALCULATED, None), *answers

    accept, agreed = (Event.ACCEPT, None), ((Event.AGREE, A), (Event.AGREE, B))
    seen = walk(
        MIG,
        State(MIG.first, BOTH),
        *round_of((Event.REJECT, None)),
        *round_of(accept, (Event.AGREE, A), (Event.DISAGREE, B)),
        *round_of(accept, *agreed, (Event.RERUN, None)),
        *round_of(accept, *agreed),
    )
    assert [(step, published, news) for step, _grf, _icfdai, published, news in seen if news] == [
        (Step.ALLOCATION, 0, "rejected"),
        (Step.NOTIFICATION, 0, "accepted"),
        (Step.ALLOCATION, 0, "publication refused"),
        (Step.NOTIFICATION, 0, "accepted"),
        (Step.PUBLISHED, 1, "published"),
        (Step.ALLOCATION, 1, "re-run"),
        (Step.NOTIFICATION, 1, "accepted"),
        (Step.PUBLISHED, 2, "published"),
    ]


@pytest.mark.parametrize(
    ("machine", "step", "grf", "event", "dso", "code"),
    [
        (MIA, Step.KCF, 0, Event.ALLOCATION, B, "2.7"),
        (MIA, Step.CONFIRM_ACCEPT, 1, Event.ALLOCATION, B, "2.7"),
        (MIA, Step.GRF, 1, Event.ALLOCATION, B, "2.7.1"),
        (MIA, Step.ACCEPTED, 1, Event.ALLOCATION, B, "2.7.2"),
        (MIA, Step.ACCEPTED, 1, Event.ALLOCATION, A, "2.7.3"),
        (MIA, Step.CONFIRM_CLOSE, 1, Event.ALLOCATION, B, "2.7.3"),
        (MIA, Step.CLOSED, 1, Event.ALLOCATION, B, "2.7.4"),
        (MIA, Step.ALLOCATION, 1, Event.RECALCULATE_GRF, B, "2.6"),
        (MIA, Step.FEEDBACK, 0, Event.ACCEPT_ALLOC, B, "2.6"),
        (MIA, Step.FEEDBACK, 1, Event.ACCEPT_ALLOC, A, "2.6"),
        (MIA, Step.FEEDBACK, 1, Event.CLOSE_ALLOC, B, "2.6"),
        (MIA, Step.ACCEPTED, 1, Event.CANCEL_ACCEPT, A, "2.6"),
        (MIA, Step.CLOSED, 1, Event.CANCEL_ACCEPT, B, "2.2.2"),
        (MIG, Step.NOTIFICATION, 0, Event.ALLOCATION, B, "2.7.2"),
        (MIG, Step.NOTIFICATION, 0, Event.ALLOCATION, A, "2.7.3"),
        (MIG, Step.PUBLISHED, 0, Event.ALLOCATION, B, "2.7.4"),
        (MIG, Step.DECISION, 0, Event.AGREE, B, "2.6"),
        (MIG, Step.NOTIFICATION, 0, Event.DISAGREE, A, "2.6"),
        (MIG, Step.PUBLISHED, 0, Event.DISAGREE, B, "2.2.2"),
    ],
)
def test_a_message_out_of_turn_gets_its_code(machine, step, grf, event, dso, code):
    """A has answered, and B has not."""
    with pytest.raises(OutOfTurn) as caught:
        machine.move(State(step, BOTH, frozenset({A}), grf, 1), event, dso)
    assert caught.value.code == Code(code)


@pytest.mark.parametrize(
    ("check", "arguments", "code"),
    [
        (mia21.check_allocation, (2, "1.10", "1.9"), None),
        (mia21.check_allocation, (2, "0.0", ""), None),
        (mia21.check_allocation, (2, "1.9", "1.9"), "2.5.1"),
        (mia21.check_allocation, (2, "1.9", "1.10"), "2.5.1"),
        (mia21.check_allocation, (1, "2.0", "1.9"), "2.5.2"),
        (mia21.check_feedback, (Event.ACCEPT_ALLOC, 2, 3), None),
        (mia21.check_feedback, (Event.CLOSE_ALLOC, 2, None), None),
        (mia21.check_feedback, (Event.ACCEPT_ALLOC, 3, 3), "2.5.2"),
        (mia21.check_feedback, (Event.ACCEPT_ALLOC, 2, None), "2.5.3"),
        (mia21.check_feedback, (Event.CLOSE_ALLOC, 2, 2), "2.5.3"),
        (mig6.check_allocation, ("1.1.0.0", "0.3.0.0"), None),
        *((mig6.check_allocation, (each, "1.1.0.0"), "2.5.1") for each in ("1.1.0.0", "0.4.0.0", "2.1.0.0", "1.2.0.1")),
        (mig6.check_allocation, ("1.0.0.0", "0.3.0.0"), "2.5.1"),
        (mig6.check_notification, ("1.2.0.0", "1.2.0.0"), None),
        (mig6.check_notification, ("2.0.0.0", "1.2.0.0"), None),
        (mig6.check_notification, ("1.1.0.0", "1.2.0.0"), "2.5.1"),
    ],
)
def test_versions_must_fit_the_state(check, arguments, code):
    try:
        check(State(Step.FEEDBACK, BOTH, grf=2, icfdai=3, published=1), *arguments)
    except OutOfTurn as objection:
        found = objection.code
    else:
        found = None
    assert found == code


def test_the_rules_use_the_words_of_the_messages():
    assert {rule.news for rule in mia21.RULES.values()} - {""} == set(STATES)
    assert FEEDBACK == FEEDBACKS


def at(month, day, hour=8, minute=0):
    return datetime(2026, month, day, hour, minute, tzinfo=BELGIUM)


# After March 2026, with Easter Monday on 6 April: M+5 is 8 April, M+10 the 15th, M+14 the 21st and M+25 7 May. With
# 1, 14 and 25 May and 21 July, M+90 is 11 August.
@pytest.mark.parametrize(
    ("due", "step", "since", "version", "expected"),
    [
        (deadlines.due_mia21, Step.KCF, at(4, 1), 0, at(4, 9)),
        (deadlines.due_mia21, Step.ALLOCATION, at(4, 8), 0, at(4, 22)),
        (deadlines.due_mia21, Step.ALLOCATION, at(4, 27, 9), 0, at(5, 4)),
        (deadlines.due_mia21, Step.ALLOCATION, at(4, 13, 7), 1, at(4, 16)),
        (deadlines.due_mia21, Step.ICF_DAI, at(4, 9, 7), 0, at(4, 16)),
        (deadlines.due_mia21, Step.FEEDBACK, at(4, 20, 7, 30), 0, at(4, 21)),
        # The contract's own example: Monday at 7:30, and at 8:30.
        (deadlines.due_mia21, Step.FEEDBACK, at(4, 20, 7, 30), 1, at(4, 22)),
        (deadlines.due_mia21, Step.FEEDBACK, at(4, 20, 8, 30), 1, at(4, 23)),
        (deadlines.due_mia21, Step.GRF, at(4, 20, 7), 0, at(4, 24)),
        (deadlines.due_mia21, Step.CONFIRM_ACCEPT, at(4, 20, 7), 1, at(4, 22)),
        (deadlines.due_mia21, Step.ACCEPTED, at(4, 20, 7), 1, at(4, 22)),
        (deadlines.due_mia21, Step.CONFIRM_CLOSE, at(8, 10, 7), 1, at(8, 12)),
        (deadlines.due_mia21, Step.CONFIRM_CLOSE, at(8, 17, 7), 1, at(8, 21)),
        (deadlines.due_mig6, Step.ALLOCATION, at(4, 1), 0, at(5, 8)),
        (deadlines.due_mig6, Step.ALLOCATION, at(6, 1, 7), 1, at(7, 6)),
        (deadlines.due_mig6, Step.ICF_DAI, at(5, 4, 7), 0, at(5, 5)),
        (deadlines.due_mig6, Step.DECISION, at(5, 12, 9), 1, at(5, 18)),
        (deadlines.due_mig6, Step.NOTIFICATION, at(5, 4, 7), 1, at(5, 6)),
    ],
)
def test_each_step_is_due_in_working_days(due, step, since, version, expected):
    assert due(WorkingDays(), date(2026, 3, 1), step, since, version) == expected
