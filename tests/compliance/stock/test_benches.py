"""N-3 was placed new in 2000, and revised at “Flow lab” on 1 June 2010. Its station has no series set-up."""

from datetime import date

import pytest

from compliance.assessments import differences
from compliance.rules import Accreditation, Control, Facts, Placement, RoughDate, Station, assess
from tests import world
from tests.compliance.instruments.actions import patch
from tests.compliance.records.actions import control, post, refused, rows, sent
from tests.pages import text_of
from tests.stations.actions import Form, due

COUNTS, DOES_NOT = {"N-3": "2025-06-01"}, {"N-3": "2015-06-01"}


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        (None, None, COUNTS),
        ("2010-06-01", "2010-06-01", COUNTS),
        ("2010-06-02", None, DOES_NOT),
        (None, "2010-05-31", DOES_NOT),
    ],
)
def test_a_control_counts_only_within_its_benchs_accreditation(fleet, first, last, expected):
    pk = post("TSO", "benches", {"bench": "FLOW-LAB", "accredited_from": first, "accredited_until": last})["id"]
    assert (due("102"), list(differences())) == (expected, [])
    patch("TSO", "benches", pk, bench="Another lab")
    assert due("102") == COUNTS


def test_the_register_answers_for_a_control_that_does_not_say_but_never_overrules_a_no(fleet):
    assert len(rows("findings", station="90201", code="unknown_accreditation")) == 1
    post("TSO", "benches", {"bench": "Zuid bench"})
    assert rows("findings", station="90201", code="unknown_accreditation") == []
    control(bench="Zuid bench", accredited=False)
    assert due("102") == COUNTS


def test_work_at_a_bench_without_accreditation_closes_no_doubt(fleet):
    post("TSO", "benches", {"bench": "Lapsed lab", "accredited_until": "2025-12-31"})
    control(date="2026-09-01", outcome="fail")
    control(bench="Lapsed lab")
    assert "corrective N-3" in due("102")


@pytest.mark.parametrize("first", ["2020-01-01", None])
def test_another_spelling_of_a_bench_cannot_have_a_period_from_the_same_day(fleet, first):
    post("TSO", "benches", {"bench": "Flow lab", "accredited_from": first})
    other = post("TSO", "benches", {"bench": "Flow-lab", "accredited_from": "2024-01-01"})["id"]
    twin = {"bench": "Flow-lab", "accredited_from": first}
    assert refused("TSO", "post", "benches/", twin) == (400, "accredited_from")
    assert refused("TSO", "patch", f"benches/{other}/", twin) == (400, "accredited_from")


def test_only_a_dso_whose_due_dates_a_bench_moves_is_told(spocs):
    pk = post("TSO", "benches", {"bench": "Flow lab", "accredited_from": "2020-01-01"})["id"]
    (mail,) = sent()
    assert (mail.address, "N-3 is now due on 1 Jun 2015" in " ".join(mail.body.split())) == ("spoc@noord.example", True)
    patch("TSO", "benches", pk, accreditation="A-1")
    assert sent() == []
    world.api("TSO").delete(f"/api/v1/benches/{pk}/")
    assert ["N-3 is now due on 1 Jun 2025" in " ".join(mail.body.split()) for mail in sent()] == [True]


def test_the_form_shows_the_due_dates_that_change_before_it_saves(fleet, tso):
    form = Form(tso, "bench-add")
    assert "1 Jun 2025 1 Jun 2015" in text_of(form.warned(bench="Flow lab", accredited_from="2020-01-01"))
    form.save()
    assert due("102") == DOES_NOT
    form = Form(tso, "bench-delete", rows("benches")[0]["id"])
    form.warned()
    form.save()
    assert due("102") == COUNTS
    assert refused("NOORD", "post", "benches/", {"bench": "Own lab"})[0] == 403


@pytest.mark.parametrize(
    ("kind", "periods", "year"),
    [
        ("revision", [(date(2010, 7, 1), None)], 2020),
        ("recalibration", [(date(2010, 7, 1), None)], 2015),
        ("revision", [(None, date(2010, 6, 30)), (date(2010, 7, 1), None)], 2025),
    ],
)
def test_a_rough_date_across_the_start_of_an_accreditation_can_only_shorten_the_term(kind, periods, year):
    facts = Facts(
        [Station("1", "D", False)],
        [Placement("1", "1", "M", date(2005, 1, 1))],
        controls=[Control("M", RoughDate.around(date(2010, 1, 1), "year"), kind, bench="Lab")],
        accreditations=[Accreditation("Lab", *period) for period in periods],
    )
    assert [each.due for each in assess(facts, world.TODAY)[0].obligations] == [date(year, 1, 1)]
