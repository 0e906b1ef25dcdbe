import pytest

from compliance.register import read_register
from compliance.rules import assess
from tests import world
from tests.compliance.records.actions import check, post, refused, rows, sent
from tests.compliance.records.test_diagnosis import BAD_CONVERTER, HIDDEN_METER, SOUND, status
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import said, send
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")


def accepted_cause(pk, kind="instrument"):
    cause = post("TSO", "causes", {"series_check": pk, "kind": kind, "description": "Found"})["id"]
    return post("NOORD", f"causes/{cause}/accept")["id"]


def test_a_case_closes_once_both_accept_a_cause_outside_the_meters_and_a_repeat_passes(spocs):
    pk = check(**BAD_CONVERTER)
    check(date="2026-12-02")
    sent()
    cause = post("NOORD", "causes", {"series_check": pk, "kind": "instrument", "description": "Drifted"})["id"]
    assert [(mail.address, "Drifted" in mail.body) for mail in sent()] == [("spoc@tso.example", True)]
    post("NOORD", f"causes/{cause}/accept")
    assert (status(), sent()) == (["open"], [])
    post("TSO", f"causes/{cause}/accept")
    assert (status(), rows("cases")[0]["closed_on"]) == (["settled"], "2026-12-25")
    assert rows("obligations", station="101", kind="corrective") == []
    assert refused("NOORD", "delete", f"causes/{cause}/")[0] == 403
    post("NOORD", f"causes/{cause}/withdraw")
    assert status() == ["open"]


def test_a_changed_cause_or_a_corrected_check_must_be_accepted_again():
    cause, tso = accepted_cause(pk := check(**BAD_CONVERTER)), world.api("TSO")
    check(date="2026-12-02")
    tso.patch(f"/api/v1/causes/{cause}/", {"kind": "instrument"})
    tso.patch(f"/api/v1/series-checks/{pk}/", {"reference": "R-7"})
    assert status() == ["settled"]
    tso.patch(f"/api/v1/causes/{cause}/", {"kind": "valve"})
    assert status() == ["open"]
    post("NOORD", f"causes/{cause}/accept")
    tso.patch(f"/api/v1/series-checks/{pk}/", {"volume_b": "15300"})
    assert status() == ["open"]
    assert [(row["tso_accepted_on"], row["dso_accepted_on"]) for row in rows("causes")] == [(None, None)]


def test_a_cause_in_a_meter_clears_nothing():
    accepted_cause(check(**BAD_CONVERTER), "meter")
    check(date="2026-12-02")
    assert status() == ["open"]


def test_a_page_accepts_only_the_cause_that_it_showed(noord):
    cause = post("TSO", "causes", {"series_check": check(**BAD_CONVERTER), "kind": "meter", "description": "A"})["id"]
    form = Form(noord, "cause-accept", cause)
    world.api("TSO").patch(f"/api/v1/causes/{cause}/", {"kind": "run"})
    assert (form.post().status_code, rows("causes")[0]["dso_accepted_on"]) == (409, None)


def test_only_a_failed_check_of_ones_own_takes_a_cause_and_only_one():
    cause = {"kind": "run", "description": "Found"}
    accepted_cause(failed := check(**BAD_CONVERTER))
    for party, pk in (("TSO", check(date="2026-11-01")), ("ZUID", failed), ("NOORD", failed)):
        assert refused(party, "post", "causes/", cause | {"series_check": pk}) == (400, "series_check")


def test_an_export_is_assessed_with_the_accepted_cause_but_no_file_accepts_one(tso, tmp_path):
    def in_doubt(book):
        (path := tmp_path / "export.xlsx").write_bytes(bytes(book))
        return assess(read_register(path).facts, world.TODAY, ["101"])[0].in_doubt

    pk = check(**HIDDEN_METER)
    check(**SOUND | {"date": "2026-12-02"})
    assert in_doubt(Workbook.of(tso))
    cause = accepted_cause(pk, "valve")
    book = Workbook.of(tso)
    assert not in_doubt(book)

    post("NOORD", f"causes/{cause}/withdraw")
    book.row("series_checks", date="2026-12-02")["cause_accepted_on"] = "2026-12-03"
    file = send(tso, bytes(book))
    assert (file.status, status()) == ("unchanged", ["open"]) and "This is not loaded" in said(file)


def test_a_pass_on_the_day_of_the_failure_is_its_repeat_only_if_it_started_later():
    accepted_cause(check(**BAD_CONVERTER, started_at="2026-12-01 11:00"))
    url = f"/api/v1/series-checks/{check(reference='Again')}/"
    for start, expected in ((None, "open"), ("2026-12-01 14:00", "settled"), ("2026-12-01 08:00", "open")):
        assert world.api("TSO").patch(url, {"started_at": start}).status_code == 200
        assert status() == [expected]


def test_a_cause_is_not_accepted_for_a_meter_that_turns_out_to_have_stood_there():
    accepted_cause(check(**BAD_CONVERTER))
    check(date="2026-12-02")
    url = f"/api/v1/meters/{rows('meters', serial='N-2')[0]['id']}/?confirm=true"
    assert world.api("TSO").patch(url, {"serial": "N-SPARE", "correction": "replace"}).status_code == 200
    assert status() == ["open"]
