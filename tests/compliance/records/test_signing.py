import hashlib
import json

import pytest
from django.urls import reverse

from compliance.records.verification import damaged_records
from tests import world
from tests.compliance.documents import reading
from tests.compliance.records.actions import attach, check, control, page, pdf, post, refused, rows, signed_check
from tests.pages import links, text_of
from tests.stations.actions import Form, due


def states(**record):
    return {row["number"]: row["state"] for row in rows("reports", **record)}


def test_issuing_freezes_the_facts_with_the_signer_the_time_and_a_hash_once(tso):
    pk = check()
    form = Form(tso, "series-check-issue", pk)
    form.save()
    world.load({"stations": "station,name,dso,series\n101,Renamed,NOORD,yes"})
    (report,) = rows("reports", "NOORD")
    content = json.loads(report["content"])
    assert report["sha256"] == hashlib.sha256(report["content"].encode()).hexdigest()
    assert (report["signer"], report["issued_at"][:16]) == ("Tso engineer (Transgas)", "2026-12-25T12:00")
    assert [content["facts"][name] for name in ("name", "serial_b", "volume_b")] == ["Chênée", "N-2", "8010"]
    assert "Series check at station 101 Chênée" in text_of(page(tso, "series-check", pk))
    assert form.refused(409)
    assert states() == {1: "issued"}


def test_one_signs_only_what_one_saw(tso):
    pk = check()
    form = Form(tso, "series-check-issue", pk)
    Form(tso, "series-check-edit", pk).save(attended="Someone else")
    assert form.refused(409)
    assert states() == {}


def test_a_correction_takes_a_reason_and_makes_a_version_that_names_the_one_before(tso):
    pk, _report = signed_check()
    for change in ({"volume_b": "8200"}, {"attended": "An"}):
        assert refused("TSO", "patch", f"series-checks/{pk}/", change) == (400, "reason")
    form = Form(tso, "series-check-edit", pk)
    form.save(volume_b="8200", reason="Misread")
    assert form.refused(409, volume_b="8200", reason="Misread")
    second, first = rows("reports")
    assert states() == {1: "superseded", 2: "issued"}
    assert (second["reason"], json.loads(second["content"])["replaces"]) == ("Misread", first["sha256"])
    assert "corrective N-1" in due("101")
    assert "Version 2 has replaced this one. Passed" in text_of(page(tso, "series-check", pk, version=1))
    assert tso.get(reverse("series-check", args=[pk]), {"version": 3}).status_code == 404


def test_a_reason_alone_signs_a_new_version_with_the_later_attachments_and_only_once(tso):
    pk, _report = signed_check()
    attach(pdf(), series_check=pk)
    form = Form(tso, "series-check-edit", pk)
    form.save(reason="With the photo")
    assert "Version 2 is signed." in text_of(page(tso, "series-check", pk))
    assert [each["name"] for each in json.loads(rows("reports")[0]["content"])["attachments"]] == ["certificate.pdf"]
    form.refused(409, reason="With the photo")
    assert world.api("TSO").patch(f"/api/v1/series-checks/{pk}/", {"reason": "With the photo"}).status_code == 200
    assert (states(), list(damaged_records())) == ({1: "superseded", 2: "issued"}, [])


def test_a_form_that_changes_nothing_does_not_say_that_it_saved(tso):
    pk = check()
    for typed, said in (({}, "Nothing was different"), ({"reference": "R"}, "Saved.")):
        Form(tso, "series-check-edit", pk).save(**typed)
        assert [said in str(each) for each in page(tso, "series-check", pk).context["messages"]] == [True]


@pytest.mark.slow
def test_a_voided_record_stays_on_view_stops_counting_and_cannot_change(tso, noord):
    before = due("101")
    pk, report = signed_check(volume_b="8200")
    assert refused("TSO", "delete", f"series-checks/{pk}/") == (400, "reason")
    Form(tso, "series-check-void", pk).save(reason="Wrong station")
    assert (due("101"), states()) == (before, {1: "voided"})
    assert "Voided, so it does not count. Wrong station" in text_of(page(noord, "series-check", pk))
    assert [row["id"] for row in rows("series-checks", voided="true")] == [pk]
    assert pk not in [row["id"] for row in rows("series-checks")]
    assert refused("TSO", "patch", f"series-checks/{pk}/", {"volume_b": 8000, "reason": "Oh"}) == (409, "detail")
    assert refused("NOORD", "post", f"reports/{report}/acknowledge/") == (409, "detail")
    assert check(volume_b="8200") != pk


def test_the_dso_disputes_with_a_comment_or_acknowledges_and_no_due_date_moves(tso, noord):
    pk, report = signed_check(volume_b="8200")
    before, dispute = due("101"), Form(noord, "report-dispute", report)
    assert dispute.refused(comment="").keys() == {"comment"}
    dispute.save(comment="Valve <2> leaked")
    assert dispute.refused(comment="Valve <2> leaked").keys() == {"comment"}
    assert (states(), due("101")) == ({1: "disputed"}, before)
    assert "Disputed Noord engineer (Net Noord) Valve <2> leaked" in text_of(page(tso, "series-check", pk))
    Form(noord, "report-acknowledge", report).save()
    assert [row["state"] for row in rows("answers", report=report)] == ["acknowledged", "disputed"]
    Form(tso, "series-check-edit", pk).save(reference="R", reason="Reference added")
    assert states() == {1: "superseded", 2: "issued"}
    assert refused("NOORD", "post", f"reports/{report}/dispute/", {"comment": "Late"}) == (409, "detail")


def test_only_the_party_that_did_not_sign_answers_a_report(fleet):
    _pk, report = signed_check()
    own = post("NOORD", f"controls/{control('NOORD')}/issue")["id"]
    assert refused("TSO", "post", f"reports/{report}/acknowledge/") == (403, "detail")
    assert refused("ZUID", "post", f"reports/{report}/acknowledge/") == (404, "detail")
    assert refused("NOORD", "post", f"reports/{rows('reports', control=own)[0]['id']}/acknowledge/") == (403, "detail")
    post("TSO", f"reports/{rows('reports', control=own)[0]['id']}/dispute", {"comment": "Which bench?"})
    assert states(control=own) == {1: "disputed"}


@pytest.mark.slow
def test_a_dso_corrects_its_own_signed_control_but_not_the_tsos(noord):
    pk = post("NOORD", f"controls/{control('NOORD')}/issue")["id"]
    Form(noord, "control-edit", pk).save(date="2026-10-02", reason="Wrong day")
    assert refused("NOORD", "patch", f"controls/{pk}/", {"serial": "N-1", "reason": "Oh"}) == (400, "serial")
    assert refused("TSO", "patch", f"controls/{pk}/", {"bench": "Flow lab", "reason": "Oh"}) == (403, "detail")
    pk = post("TSO", f"controls/{control()}/issue")["id"]
    assert refused("NOORD", "patch", f"controls/{pk}/", {"bench": "Mine", "reason": "Oh"}) == (403, "detail")
    assert refused("NOORD", "delete", f"controls/{pk}/?reason=Oh") == (403, "detail")
    assert not {f"/controls/{pk}/edit/", f"/controls/{pk}/void/"} & links(page(noord, "control", pk))


def test_the_dso_can_print_the_report_with_its_readings_signature_and_answer(fleet):
    counters = {"converted_start_a": "995000", "converted_end_a": "3000", "rollover_a": True}
    pk = check(**counters, volume_b="8200", attended="#An *Peeters*")
    attach(pdf("photo of the run.pdf"), series_check=pk)
    reader, address = world.portal("NOORD", "reader"), reverse("series-check-pdf", args=[pk])
    assert "Not signed" in reading.text_of(reader.get(address))
    post("TSO", f"series-checks/{pk}/issue")
    (report,) = rows("reports")
    post("NOORD", f"reports/{report['id']}/dispute", {"comment": "A valve leaked"})
    text = reading.text_of(reader.get(address))
    for words in (
        *("Series check at station 101 Chênée", "Failed: the meters are 2.50% apart", "N-1 N-2", "995,000"),
        *("8,000 8,200", "#An *Peeters*", "Version 1, signed by Tso engineer (Transgas)", "photo of the run.pdf"),
        "A valve leaked",
    ):
        assert words in text
    assert report["sha256"] in reading.squeezed(text)


def test_a_controls_report_prints_its_certificate_and_test_points(fleet):
    pk = control(accreditation="BELAC 123", standard="NBN EN 12261", as_left=[{"flow": 1600, "error": "-0.45"}])
    text = reading.text_of(world.api("NOORD", "reader").get(f"/api/v1/controls/{pk}/pdf/"))
    for words in ("Revision with recalibration of meter N-3", "BELAC 123", "NBN EN 12261", "Error curve", "0.45"):
        assert words in text
