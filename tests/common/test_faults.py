import json
from datetime import date

import pytest

from common.faults import BadValue, Fault, Forbidden, Place, Refused, Stale, has_errors
from common.messages import say

WRONG = say("Not after {day}.", day=date(2026, 12, 25))


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        (Place(), "Not after 2026-12-25."),
        (Place(column="date"), "column “date”: Not after 2026-12-25."),
        (Place("a.csv", row=7), "a.csv, row 7: Not after 2026-12-25."),
        (Place("a.xlsx", "meters", 7, "date"), "a.xlsx, sheet “meters”, row 7, column “date”: Not after 2026-12-25."),
    ],
)
def test_a_fault_names_as_much_of_its_place_as_is_known(place, shown):
    assert str(Fault(WRONG, place)) == shown


def test_a_place_moves_to_another_column_of_its_row():
    assert Place("a.xlsx", "meters", 7, "date").at("serial") == Place("a.xlsx", "meters", 7, "serial")


@pytest.mark.parametrize("fault", [Fault(WRONG), Fault(WRONG, Place("a.xlsx", "meters", 7, "date"), "note", "swap")])
def test_a_fault_comes_back_from_json_the_same(fault):
    assert Fault.from_json(json.loads(json.dumps(fault.to_json()))) == fault


def test_warnings_and_notes_are_not_errors():
    mild = [Fault(WRONG, level="warning"), Fault(WRONG, level="note")]
    assert not has_errors(mild)
    assert has_errors([*mild, Fault(WRONG)])


def test_a_bad_value_is_a_value_error_that_keeps_its_message_and_code():
    error = BadValue(WRONG, "late")
    assert isinstance(error, ValueError)
    assert (error.message, error.code, str(error)) == (WRONG, "late", "Not after 2026-12-25.")


def test_a_refusal_lists_every_fault_on_a_line_of_its_own():
    refusal = Refused(Fault(say("Empty."), Place(row=row)) for row in (2, 3))
    assert str(refusal) == "row 2: Empty.\nrow 3: Empty."
    assert len(refusal.faults) == 2


def test_a_refusal_for_one_cause_keeps_its_kind_and_place():
    refusal = Forbidden.because(WRONG, "date", file="a.xlsx", sheet="meters")
    assert type(refusal) is Forbidden
    assert isinstance(refusal, Refused)
    assert refusal.faults == [Fault(WRONG, Place("a.xlsx", "meters", None, "date"))]


def test_a_stale_change_says_that_nothing_was_saved_unless_given_a_cause():
    assert "Nothing was saved" in str(Stale())
    assert Stale.because(WRONG).faults == [Fault(WRONG)]
