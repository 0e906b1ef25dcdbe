from tests import world
from tests.compliance.records.actions import check, control, page, rows, swap
from tests.pages import text_of
from tests.stations.actions import due


def history(*volumes):
    """ZUID's checks, of A against 10,000 on B, a year apart up to the stored one of 1 June 2026."""
    lines = (f"90201,{2026 - len(volumes) + n + 1}-06-01,1,{each},2,10000,zuid-check" for n, each in enumerate(volumes))
    world.load({"series_checks": "station,date,line_a,volume_a,line_b,volume_b,reference\n" + "\n".join(lines)})


def warnings():
    return [row["message"] for row in rows("findings", "ZUID", code="drift")]


def test_a_trend_that_reaches_the_limit_by_the_next_check_warns_and_changes_no_status(tso):
    before = rows("statuses"), due("90201")
    history(10020, 10050, 10080)
    (warning,) = warnings()
    assert "ZUID-1 and ZUID-2 are drifting apart: their trend reaches 1.10%" in warning
    assert (rows("statuses"), due("90201")) == before
    shown = page(tso, "drift", "90201")
    assert "reaches 1.10% by the next check, due on 1 Jun 2027" in text_of(shown)
    assert all(label in text_of(shown) for label in ("ZUID-1 against ZUID-2", "Limit", "Trend"))


def test_it_takes_three_checks_and_a_trend_that_gets_there(fleet):
    history(10010, 10090)
    assert warnings() == []
    history(10030, 10050, 10070)
    assert warnings() == []
    history(9980, 9950, 9920)
    assert len(warnings()) == 1


def test_the_sign_follows_the_meter_whichever_is_called_a(fleet):
    history(10050, 10080)
    check(station="90201", date="2024-06-01", line_a="2", volume_a="10000", line_b="1", volume_b="10020")
    assert "reaches 1.10%" in warnings()[0]


def test_a_control_or_a_swap_starts_the_count_again(fleet):
    history(10020, 10050, 10080)
    pk = control(serial="ZUID-2", date="2024-07-01")
    assert warnings() == []
    world.api("TSO").delete(f"/api/v1/controls/{pk}/")
    assert len(warnings()) == 1
    swap("2", "ZUID-SPARE", "2026-07-01", station="90201")
    assert warnings() == []
