import hashlib
import io
import re
import subprocess
import zipfile

import pytest

from compliance.documents import archive, period
from core.audit.models import AuditEntry
from core.exchange import originals
from tests import world
from tests.compliance.documents.reading import text_of
from tests.compliance.lapses.sample_rows import give_rows
from tests.compliance.records import actions
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")


def unpacked(answer):
    assert (answer.status_code, answer["Content-Type"]) == (200, "application/zip"), answer.content[:2000]
    with zipfile.ZipFile(io.BytesIO(answer.content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def test_an_archive_holds_the_period_with_hashes_that_sha256sum_accepts(tmp_path):
    give_rows("NOORD")
    check, _report = actions.signed_check()
    actions.attach(actions.pdf("Relevé $(x) `a`;..\\..\\é ü.pdf", "in"), series_check=check)
    actions.attach(actions.pdf(content="before"), control=actions.control(serial="N-1", date="2025-12-31"))
    voided = actions.control(serial="N-2", date="2026-03-01")
    actions.attach(actions.pdf(content="voided"), control=voided)
    Form(world.portal("TSO"), "control-void", voided).save(reason="Mistake")
    world.load({"controls": "serial,date,kind,certificate\nN-2,2026,recalibration,ROUGH-7"})

    files = unpacked(world.api("NOORD", "reader").get("/api/v1/stations/101/archive/?from=2026-01-15"))
    folder = f"records/2026-12-01_series-check_101_{check}"
    (attached,) = (name for name in files if name.startswith(f"{folder}/1-"))
    assert re.fullmatch(r"[a-z0-9_/-]+\.pdf", attached)
    assert files[attached] == b"%PDF-1.4 in %%EOF"
    reports = f"{folder}/report-v1.pdf", f"{folder}/report-v1.json"
    assert set(files) == {"README.txt", "SHA256SUMS", "dossier.pdf", attached, *reports}
    signed = actions.rows("reports")[0]["sha256"]
    assert hashlib.sha256(files[reports[1]]).hexdigest() == signed
    assert signed in text_of(files[reports[0]])

    for name, data in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    checked = subprocess.run(
        ["sha256sum", "--strict", "-c", "SHA256SUMS"], cwd=tmp_path, capture_output=True, check=True
    )
    assert len(checked.stdout.splitlines()) == len(files) - 1

    text = text_of(files["dossier.pdf"])
    assert "Series check 1 Mar 2023 1 Feb 2026 1,068 Work done" in text
    records = text.partition("Records of the period")[2]
    assert all(each in records for each in ("SC-1", "ROUGH-7", signed))
    assert not any(each in records for each in ("2022", "Dec 2025", "Mar 2026"))
    assert world.find(AuditEntry, action="download").file == "dossier-101-2026-01-15-to-2026-12-25.zip"


def test_a_dossier_shows_the_lapses_as_they_stood_on_its_day():
    give_rows("NOORD")
    browser = world.portal("NOORD")
    text = text_of(browser.get("/stations/101/dossier/?as_of=2024-03-01"))
    assert "Series check 1 Mar 2023 366 Still overdue" in text
    assert "Feb 2026" not in text
    assert "not complete enough to tell" in text_of(browser.get("/stations/101/dossier/?as_of=2020-01-01"))


def test_a_dsos_archive_has_nothing_of_another_dso():
    signed = actions.post("ZUID", "controls", actions.REVISION | {"serial": "ZUID-1"})["id"]
    actions.post("ZUID", f"controls/{signed}/issue")
    browser = world.portal("NOORD")
    for path in ("/stations/90201/archive/", "/parties/ZUID/archive/"):
        assert browser.get(path).status_code == world.api("NOORD").get(f"/api/v1{path}").status_code == 404
    files = unpacked(browser.get("/documents/", {"document": "archive", "from": "2026-01-01"}))
    assert set(files) == {"README.txt", "SHA256SUMS", "dossier.pdf"}
    assert "zuid" not in text_of(files["dossier.pdf"]).lower()

    world.load({"changes": "station,from,dso\n90201,2026-11-01,NOORD"})
    files = unpacked(browser.get("/stations/90201/archive/?from=2026-09-01"))
    assert [name.rpartition("/")[2] for name in files if "/" in name] == ["report-v1.pdf"]
    texts = " ".join(text_of(data) for name, data in files.items() if name.endswith(".pdf"))
    assert "Zuid engineer" not in texts
    assert "Net Zuid" not in texts


def test_an_archive_is_refused_whole_with_the_reason(monkeypatch):
    check, _report = actions.signed_check()
    actions.attach(actions.pdf(), series_check=check)

    def refusal(query=""):
        answer = world.api("TSO").get(f"/api/v1/stations/101/archive/?{query}")
        assert answer.status_code == 400
        return str(answer.json())

    assert "until" in refusal("from=2026-02-01&until=2026-01-01")
    assert "from" in refusal("from=2026-02-30")
    for module, limit, most in ((archive, "MOST_REPORTS", 0), (archive, "MOST_MIB", 0), (period, "MOST_RECORDS", 1)):
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, most)
            assert "Choose a shorter period" in refusal()
    monkeypatch.setattr(originals, "_read_if_intact", lambda sha256: None)
    assert "certificate.pdf is missing or damaged" in refusal()
