"""What a report says of annex 2, and of what counts."""

import pytest

from compliance.models import SeriesCheck
from tests import world
from tests.compliance.records.actions import control, page, signed_check
from tests.pages import text_of


def test_a_signed_report_cites_the_limit_and_calls_the_division_our_reading(fleet):
    text = text_of(page(world.portal("NOORD"), "series-check", signed_check()[0]))
    assert "The limit of 1% is in annex 2, §1.1." in text
    assert "by the smaller is our reading." in text


@pytest.mark.parametrize(("volume", "waits"), [(8020, True), (8200, False)])
def test_a_declared_pass_says_that_it_does_not_count_yet_and_a_failure_does_not(fleet, volume, waits):
    header = "station,date,line_a,volume_a,line_b,volume_b,declared"
    world.load({"series_checks": f"{header}\n101,2026-09-01,1,8000,2,{volume},yes"})
    text = text_of(page(world.portal("NOORD"), "series-check", world.find(SeriesCheck, declared=True).pk))
    assert ("This pass counts only once" in text) is waits


def test_a_control_that_was_left_outside_the_limits_says_that_it_starts_no_term(fleet):
    pk = control(as_left=[{"flow": 1600, "error": "3.5"}])
    assert "such a control starts no term" in text_of(page(world.portal("NOORD"), "control", pk))
