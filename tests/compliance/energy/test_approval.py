"""Approving, disputing, changing and withdrawing a correction, and what `verify` finds."""

import csv
import io
import zlib
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest

from compliance.energy.models import Answer, Summary, Version
from compliance.energy.verification import differences
from core.scope import unscoped
from metering.models import Adjustment
from tests import world
from tests.compliance.documents.reading import text_of as pdf_text
from tests.compliance.energy.actions import DRAFT, approve, change, draft, measure, read
from tests.compliance.records.actions import page, post, refused, rows, sent
from tests.metering.storing import put_in_gos
from tests.pages import text_of

pytestmark = pytest.mark.usefixtures("fleet")


@pytest.fixture
def pk(fleet):
    measure()
    return draft()["id"]


def laid_over():
    """The kWh and the m³(n) that the layer adds."""
    with unscoped():
        return [
            tuple(round(np.frombuffer(each, "<i8").sum() / 10**6) for each in layer)
            for layer in Adjustment.objects.values_list("energy", "volume")
        ]


def told():
    return sorted((mail.address, mail.subject.partition(":")[0]) for mail in sent())


def test_it_reaches_the_data_only_once_both_parties_approve(spocs, pk, noord):
    assert (approve(pk, "TSO")["status"], laid_over()) == ("awaiting_dso", [])
    assert told() == [("spoc@noord.example", "To approve")]
    assert "Energy correction of line 1 to agree on" in text_of(page(noord, "dashboard"))
    assert refused("TSO", "post", f"corrections/{pk}/approve/", {"checksum": read(pk)["checksum"]})[0] == 400
    found = approve(pk, "NOORD")
    assert (found["status"], found["version"], found["approved_kwh"]) == ("approved", 1, 94_833)
    assert laid_over() == [(94_833, 7_903)]  # 600,000 m³(n) × 1.3 / 98.7
    assert told() == [(f"spoc@{party}.example", "Approved by both parties") for party in ("noord", "tso")]
    assert refused("TSO", "delete", f"corrections/{pk}/")[0] == 400


def test_a_wrong_calorific_value_leaves_the_volume(pk):
    change(pk, energy_only=True)
    approve(pk)
    assert laid_over() == [(94_833, 0)]


def test_nobody_approves_figures_that_changed_after_they_were_shown(spocs, pk):
    seen = {"checksum": approve(pk, "TSO")["checksum"]}
    sent()
    measure(last="2026-11-01", KWH=31_000)
    assert (read(pk)["status"], len(told())) == ("changed", 2)
    assert refused("NOORD", "post", f"corrections/{pk}/approve/", seen)[0] == 409


def test_a_reader_and_another_dso_cannot_answer(pk):
    seen, path = {"checksum": read(pk)["checksum"]}, f"/api/v1/corrections/{pk}/approve/"
    assert [world.api(*who).post(path, seen).status_code for who in (("NOORD", "reader"), ("ZUID",))] == [403, 404]


def test_without_any_energy_it_cannot_be_approved():
    found = draft()
    assert refused("TSO", "post", f"corrections/{found['id']}/approve/", {"checksum": found["checksum"]})[0] == 400


def test_a_dispute_is_told_once_and_can_be_taken_back(spocs, pk, tso):
    objection = {"checksum": approve(pk, "TSO")["checksum"], "comment": "It began <b>later</b>"}
    sent()
    for _again in range(2):
        assert post("NOORD", f"corrections/{pk}/dispute", objection)["status"] == "disputed"
    assert (told(), "It began <b>later</b>" in text_of(page(tso, "correction", pk))) == (
        [("spoc@tso.example", "Disputed")],
        True,
    )
    assert approve(pk, "NOORD")["status"] == "approved"


def test_later_data_makes_a_new_version_and_the_first_holds_until_that_is_approved(spocs, pk, noord):
    approve(pk)
    sent()
    measure(last="2026-11-01", KWH=39_870, D90=2_500)  # 24 × 9,870 kWh more, of which 1.3 / 98.7 is 3,120
    found = read(pk)
    assert (found["status"], found["version"], found["difference_kwh"]) == ("changed", 2, 3_120)
    assert (laid_over(), told()) == ([(94_833, 7_903)], [(f"spoc@{x}.example", "To approve") for x in ("noord", "tso")])
    shown = text_of(page(noord, "correction", pk))
    assert ("differs by 3,120 kWh from version 1" in shown, "put right at its source" in shown) == (True, True)
    assert (approve(pk)["approved_kwh"], laid_over()) == (97_953, [(97_953, 7_903)])
    first = text_of(page(noord, "correction", pk, version=1))
    assert ("counted 94,833 kWh too little" in first, "Version 2 has replaced this one" in first) == (True, True)


def test_the_same_values_again_or_a_new_name_make_no_new_version(pk):
    approve(pk)
    measure()
    world.api("TSO").patch("/api/v1/stations/101/", {"name": "Other"})
    assert read(pk)["status"] == "approved"


def test_a_change_can_be_taken_back_and_its_approved_hours_stay_taken_meanwhile(pk):
    approve(pk)
    assert change(pk, "NOORD", until="2026-11-06 06:00")["difference_kwh"] == 47_416 - 94_833
    assert refused("TSO", "post", "corrections/", DRAFT | {"from": "2026-11-06 06:00"}) == (400, "from")
    assert refused("TSO", "patch", f"corrections/{pk}/", {"line": "2"}) == (400, "line")
    assert change(pk, until=DRAFT["until"])["status"] == "approved"


def test_withdrawing_takes_both_parties_and_frees_the_hours(pk, noord):
    approve(pk)
    change(pk, withdrawn=True)
    assert (approve(pk, "TSO")["status"], len(laid_over())) == ("awaiting_dso", 1)
    assert (approve(pk, "NOORD")["status"], laid_over()) == ("withdrawn", [])
    assert "differs by -94,833 kWh" in pdf_text(page(noord, "correction-pdf", pk).content).replace("−", "-")
    draft()
    assert refused("TSO", "patch", f"corrections/{pk}/", {"withdrawn": False}) == (400, "from")


def test_a_change_of_gos_moves_the_figures(pk):
    post("TSO", "changes", {"station": "101", "from": "2026-11-06", "gos": "Noord 2"})
    assert [tuple(part.values()) for part in read(pk)["goses"]] == [("Noord 1", 47_416), ("Noord 2", 47_417)]


def test_the_pdf_and_the_hours_let_a_reader_redo_the_sum(pk, noord):
    change(pk, shape="ramp")
    found = approve(pk)
    text = pdf_text(page(noord, "correction-pdf", pk).content)
    assert all(each in text for each in ("47,210", "7,200,000", "(i − 0.5) / 240", "Noord engineer", found["checksum"]))
    table = b"".join(page(noord, "correction-hours", pk)).decode("utf-8-sig")
    hours = list(csv.reader(io.StringIO(table)))[1:]
    assert round(sum(Decimal(row[3]) * (100 / (100 + Decimal(row[6])) - 1) for row in hours)) == 47_210


def test_a_stations_next_dso_gets_the_correction_but_not_the_former_ones_words(pk):
    post("NOORD", f"corrections/{pk}/dispute", {"checksum": read(pk)["checksum"], "comment": "Our secret"})
    world.api("TSO", "admin").post("/api/v1/changes/", {"station": "101", "from": "2026-12-01", "dso": "ZUID"})
    shown = text_of(page(world.portal("ZUID"), "correction", pk))
    assert ("Another DSO" in shown, "Our secret" in shown, "Noord engineer" in shown) == (True, False, False)
    assert (rows("corrections", "NOORD"), approve(pk, "TSO", "ZUID")["status"]) == ([], "approved")


@pytest.mark.parametrize(
    ("tamper", "finding"),
    [
        (lambda: Version.objects.update(correction_kwh=1), "version 1 was altered"),
        (lambda: Version.objects.update(hours=zlib.compress(bytes(240 * 24))), "version 1 was altered"),
        (lambda: Version.objects.update(content="{}"), "version 1 was altered"),
        (lambda: Version.objects.all().delete(), "is missing"),
        (lambda: Answer.objects.filter(side="dso").delete(), "lacks an approval"),
        (lambda: Adjustment.objects.update(energy=bytes(240 * 8)), "not those that were approved"),
        (lambda: Adjustment.objects.all().delete(), "not those that were approved"),
    ],
)
def test_verify_finds_what_was_altered(pk, tamper, finding):
    approve(pk)
    with unscoped():
        tamper()
    assert finding in " ".join(differences())


def test_verify_finds_stored_figures_that_are_out_of_date(pk):
    with unscoped():
        Summary.objects.update(correction_kwh=1)
    assert "differ from a fresh calculation" in " ".join(differences())


def hand_over(day="2026-12-01"):
    world.api("TSO", "admin").post("/api/v1/changes/", {"station": "101", "from": day, "dso": "ZUID"})


def test_deleting_a_draft_does_not_show_the_former_dsos_dispute_in_the_audit_trail(pk):
    post("NOORD", f"corrections/{pk}/dispute", {"checksum": read(pk)["checksum"], "comment": "Our secret"})
    hand_over()
    assert world.api("TSO").delete(f"/api/v1/corrections/{pk}/").status_code == 204
    assert "Our secret" not in page(world.portal("ZUID"), "audit").text


@pytest.mark.parametrize("day", ["2026-12-01", "2026-12-26"])
def test_a_former_dsos_approval_is_not_the_next_ones(pk, clock, day):
    approve(pk, "NOORD")
    hand_over(day)
    clock.move_to(world.NOON + timedelta(1))
    assert [row["status"] for row in rows("corrections", "ZUID")] == ["changed"]
    assert approve(pk, "TSO")["status"] == "awaiting_dso"


def test_a_change_of_dso_within_the_period_leaves_it_approved(pk):
    approve(pk)
    hand_over("2026-11-05")
    assert read(pk)["status"] == "approved"


def test_an_approval_does_not_come_back_with_an_edit_that_restores_its_figures(pk):
    approve(pk, "TSO")
    change(pk, shape="ramp")
    change(pk, "NOORD", shape="step")
    assert approve(pk, "NOORD")["status"] == "awaiting_tso"


def test_a_version_keeps_the_name_of_its_gos(pk, noord):
    approve(pk)
    put_in_gos("101", "Noord 2")
    assert "Noord 1" in text_of(page(noord, "correction", pk, version=1))
