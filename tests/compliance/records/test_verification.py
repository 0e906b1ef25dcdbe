"""What `citygate verify` finds after someone has written to the database or the files directly."""

import hashlib

import pytest
from django.core.files.storage import default_storage

from compliance.assessments import differences
from compliance.models import Answer, Attachment, Case, Measurement, Report, SeriesCheck, Spare
from compliance.records.verification import damaged_records
from core.scope import unscoped
from tests import world
from tests.compliance.records.actions import control, post
from tests.compliance.records.sample_rows import give_rows
from tests.stations.actions import meter

REPORT = "The report 101 · 2026-12-01 · v1"
ALTERED, NOT_AS_SIGNED = f"{REPORT} was altered.", "The record of report 101 · 2026-12-01 · v1 is not as it was signed."


def rewrite(with_hash):
    content = Report.objects.get().content.replace("Tso engineer", "Somebody")
    sha256 = {"sha256": hashlib.sha256(content.encode()).hexdigest()} if with_hash else {}
    Report.objects.update(content=content, **sha256)


def erase_report():
    for model in (Answer, Report):
        model.objects.all().delete()


def erase_file():
    sha256 = Attachment.objects.get().sha256
    default_storage.delete(f"{sha256[:2]}/{sha256}")


def signed():
    return SeriesCheck.objects.filter(issued=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tamper", "found"),
    [
        (lambda: rewrite(with_hash=False), ALTERED),
        (lambda: rewrite(with_hash=True), ALTERED),
        (lambda: Report.objects.update(reason="Other"), ALTERED),
        (lambda: Report.objects.update(signer=world.user("NOORD")), ALTERED),
        (erase_report, f"{REPORT} is missing."),
        (lambda: signed().update(volume_b=8000), NOT_AS_SIGNED),
        (lambda: signed().update(meter_b=meter("N-3")), NOT_AS_SIGNED),
        (lambda: signed().update(issued=0), NOT_AS_SIGNED),
        (lambda: signed().update(voided=True), NOT_AS_SIGNED),
        (lambda: Measurement.objects.update(attended="Nobody"), NOT_AS_SIGNED),
        (lambda: Attachment.objects.all().delete(), NOT_AS_SIGNED),
        (erase_file, "The attachment 101 · 2026-12-01 · NOORD.pdf is missing or altered."),
    ],
)
def test_a_tampered_report_record_or_attachment_is_named(fleet, tamper, found):
    give_rows("NOORD")
    with unscoped():
        tamper()
    assert list(damaged_records()) == [found]


@pytest.mark.slow
def test_corrections_voiding_and_a_renamed_meter_are_no_tampering(fleet):
    give_rows("NOORD")
    api, pk = world.api("TSO"), post("TSO", f"controls/{control(as_left=[{'flow': 80, 'error': 1}])}/issue")["id"]
    (stay,) = world.rows(api, "meters", serial="N-3")
    answers = (
        api.patch(f"/api/v1/controls/{pk}/", {"date": "2026-10-02", "reason": "Wrong day"}),
        api.patch(f"/api/v1/meters/{stay['id']}/", {"serial": "N-03", "correction": "rename"}),
        api.delete(f"/api/v1/controls/{pk}/?reason=Wrong"),
    )
    assert [answer.status_code for answer in answers] == [200, 200, 204]
    assert list(damaged_records()) == []


def test_a_case_or_a_spare_that_does_not_follow_from_the_facts_is_named(fleet):
    give_rows("NOORD")
    assert list(differences()) == []
    with unscoped():
        Case.objects.update(status="settled")
        Spare.objects.filter(meter__serial="N-SPARE").update(in_doubt=True)
    assert list(differences()) == [
        "The stored status or due dates of station 101 differ from a fresh calculation.",
        "The stored condition of spare meter N-SPARE differs from a fresh calculation.",
    ]
