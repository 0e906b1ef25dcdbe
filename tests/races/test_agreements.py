import pytest

from core.exchange import attachments
from tests import world
from tests.compliance.records.actions import pdf
from tests.races.actions import deleting, posting, refusal


class Installation:
    def __init__(self):
        self.client = world.api("NOORD")
        self.pk = posting(self.client, "recompressions", station="101")().json()["id"]
        self.remove = deleting(self.client, f"recompressions/{self.pk}")

    def attach(self, name):
        file = pdf(f"{name}.pdf", name)
        return posting(self.client, "recompression-documents", None, "multipart", installation=self.pk, attachment=file)

    def documents(self):
        return [each["file"] for each in world.rows(self.client, "recompression-documents")]


def test_an_installation_that_got_a_document_meanwhile_stays(fleet, overtaken):
    installation = Installation()
    assert "documents first" in refusal(overtaken(installation.remove, installation.attach("plan")))
    assert installation.documents() == ["plan.pdf"]


def test_no_document_joins_an_installation_that_was_deleted_meanwhile(fleet, overtaken):
    installation = Installation()
    answer = overtaken(installation.attach("plan"), installation.remove)
    assert (answer.status_code, installation.documents()) == (409, [])


def test_documents_stay_within_their_limit(fleet, overtaken, monkeypatch):
    monkeypatch.setattr(attachments, "MOST_PER_RECORD", 1)
    installation = Installation()
    answer = overtaken(installation.attach("one"), installation.attach("two"))
    assert "at most 1 attachments" in refusal(answer)
    assert installation.documents() == ["two.pdf"]


def test_documents_take_turns(together, monkeypatch):
    monkeypatch.setattr(attachments, "MOST_PER_RECORD", 1)
    installation = Installation()
    assert together(installation.attach("one"), installation.attach("two")) == [201, 400]


@pytest.mark.parametrize(
    ("version", "day", "cause"),
    [("RÉVISÉE", "2026-02-01", "has this version already"), ("Other", "2026-01-01", "on that day already")],
)
def test_an_annex_has_each_version_once_and_one_a_day(fleet, overtaken, version, day, cause):
    admin, annex = world.api("TSO", "admin"), {"dso": "NOORD", "annex": 2}
    first = posting(admin, "annex-versions", annex, version=version, in_force_on=day)
    rival = posting(admin, "annex-versions", annex, version="Révisée", in_force_on="2026-01-01")
    assert cause in refusal(overtaken(first, rival))
