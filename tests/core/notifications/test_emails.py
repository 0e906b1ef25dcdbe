"""Reports, failed checks, disputes and cost statements go through the outbox."""

import pytest

from core.notifications.delivery import drain
from tests import world
from tests.compliance.documents.reading import text_of
from tests.compliance.statements.actions import add_costs, approve
from tests.contacts.sample_rows import add_contact
from tests.core.notifications.actions import queued

RUN = {"station": "101", "date": "2026-12-20", "line_a": "1", "volume_a": "8000", "line_b": "2"}


@pytest.fixture
def tso(fleet):
    for party in ("TSO", "NOORD", "ZUID"):
        add_contact(party, "metering")
        add_contact(party, "billing")
    return world.api("TSO")


def told(start):
    return sorted(each.address for each in queued(subject__startswith=start))


def record(tso, volume_b="8010", issue=False):
    path = f"/api/v1/series-checks/{tso.post('/api/v1/series-checks/', RUN | {'volume_b': volume_b}).json()['id']}/"
    assert not issue or tso.post(f"{path}issue/").status_code == 200
    return path


def test_a_signed_series_report_is_mailed_to_its_dso_as_a_pdf_in_each_readers_language(tso, smtp):
    add_contact("NOORD", "metering", name="Mesure", email="mesure@noord.example", language="fr")
    path = record(tso)
    assert queued() == []
    tso.post(f"{path}issue/")
    drain()
    texts = {}
    for mail in smtp.mails:
        (enclosed,) = mail.iter_attachments()
        assert enclosed.get_filename() == "series-check-101-2026-12-20-v1.pdf"
        assert f"http://127.0.0.1:8000{path.removeprefix('/api/v1')}" in mail.text
        texts[mail["To"]] = text_of(enclosed.get_content())
    assert set(texts) == {"metering@noord.example", "mesure@noord.example"}
    assert "Passed" in texts["metering@noord.example"]
    assert "Passed" not in texts["mesure@noord.example"] and "mise en série" in texts["mesure@noord.example"].lower()


def test_a_correction_and_a_voiding_are_told_with_their_reason(tso):
    path = record(tso, issue=True)
    assert tso.patch(path, {"volume_b": "8020", "reason": "Misread"}).status_code == 200
    assert tso.delete(f"{path}?reason=Wrong+station").status_code == 204
    _first, corrected, voided = queued()
    assert corrected.subject.startswith("Report, version 2") and "Misread" in corrected.body
    assert (voided.address, "Wrong station" in voided.body) == ("metering@noord.example", True)


def test_a_report_is_not_enclosed_once_its_station_is_another_dsos(tso, smtp):
    record(tso, issue=True)
    world.load({"changes": "station,from,dso\n101,2026-12-24,ZUID"})
    drain()
    (mail,) = smtp.to("metering@noord.example")
    assert list(mail.iter_attachments()) == []


def test_a_failed_check_is_told_to_both_parties_once_with_its_deadline(tso):
    path = record(tso, "8200")
    assert tso.patch(path, {"volume_b": "8201"}).status_code == 200
    assert told("Failed") == ["metering@noord.example", "metering@tso.example"]
    body = queued()[0].body.replace("\xa0", " ")
    assert "2.50% apart" in body and "The deadline is 20 Mar 2027." in body  # 200 of 8,000; 90 days


def test_in_a_file_only_a_recent_failure_is_news(tso):
    header = "station,date,line_a,volume_a,line_b,volume_b\n"
    world.load({"series_checks": f"{header}101,2026-06-01,1,8000,2,8200"})
    assert queued() == []
    world.load({"series_checks": f"{header}90201,2026-12-20,1,8000,2,8200"})
    assert told("Failed") == ["metering@tso.example", "metering@zuid.example"]


def test_a_dispute_goes_to_the_tsos_metering_contact_and_to_the_signer(tso):
    record(tso, issue=True)
    noord = world.api("NOORD")
    report = f"/api/v1/reports/{world.rows(noord, 'reports')[0]['id']}/"
    assert noord.post(f"{report}acknowledge/").status_code in (200, 201)
    assert noord.post(f"{report}dispute/", {"comment": "Line 2 was shut"}).status_code in (200, 201)
    assert told("Disputed") == ["engineer@tso.example", "metering@tso.example"]
    assert len(queued()) == 3 and "Line 2 was shut" in queued()[-1].body


def test_a_statement_goes_to_the_party_that_is_waited_for_and_once_locked_to_both(tso, smtp):
    add_costs("101,2025-03-01,revision,7500.10,tso,REV")
    approve(tso)
    assert told("To approve") == ["billing@noord.example"]
    approve(world.api("NOORD"))
    assert told("Approved by both") == ["billing@noord.example", "billing@tso.example"]
    drain()
    (mail,) = smtp.to("billing@tso.example")
    assert "Net Noord owes the TSO 7,500.10 euro." in mail.text
    assert "7,500.10" in text_of(next(mail.iter_attachments()).get_content())
