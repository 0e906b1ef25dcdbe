"""A file that can mean two things stores nothing until someone answers, by whichever way it came in."""

import json

import pytest
from django.urls import reverse

from citygate import cli
from citygate.commands import load as command
from compliance.models import Control, Measurement, SeriesCheck
from core.exchange import services
from core.exchange.reports import faults_of
from core.scope import unscoped
from tests import world
from tests.core.exchange.inbox import answer, load, press, send
from tests.stations.actions import meter, stored

# The register has this revision on 1 June 2010.
NEAR = {"controls": "serial,date,kind\nN-3,2020-06-01,revision"}


def post(api, **options):
    return api.post("/api/v1/files/", {"file": world.upload(NEAR), **options}, format="multipart")


def revisions():
    return [str(each["date"]) for each in stored()["controls"] if each["serial"] == "N-3"]


def test_the_api_answers_409_and_takes_the_answer_with_the_confirmation(fleet):
    api = world.api("TSO")
    asked = post(api)
    (question,), url = asked.json()["report"]["questions"], f"/api/v1/files/{asked.json()['id']}/confirm/"
    assert (asked.status_code, asked.json()["status"], question["row"], question["column"]) == (
        409,
        "waiting",
        2,
        "date",
    )
    for body, code in (({}, 409), ({"answer": ["000000000000=same"]}, 409), ({"answer": ["yes"]}, 400)):
        assert api.post(url, body, format="json").status_code == code
    assert revisions() == ["2010-06-01"]
    assert api.post(url, {"answer": [f"{question['key']}=same"]}, format="json").json()["status"] == "loaded"
    assert revisions() == ["2020-06-01"]


def test_a_program_can_answer_all_questions_with_its_upload(fleet):
    api = world.api("TSO")
    assert [post(api).status_code, post(api, answer="another").status_code] == [409, 201]
    assert [row["status"] for row in world.rows(api, "files")][:2] == ["loaded", "discarded"]
    assert revisions() == ["2010-06-01", "2020-06-01"]


@pytest.fixture
def run(fleet, monkeypatch, capsys):
    monkeypatch.setattr(command, "database", unscoped)

    def run(*arguments):
        return cli.main(["load", *map(str, arguments)]), *capsys.readouterr()

    return run


def test_the_command_exits_with_2_and_shows_how_to_answer(run, tmp_path):
    (path := tmp_path / "controls.csv").write_text(NEAR["controls"])
    status, _, shown = run(path)
    assert (status, revisions()) == (2, ["2010-06-01"])
    option = next(line for line in shown.splitlines() if "=same" in line).partition(":")[0].split()
    assert "2010-06-01 → 2020-06-01" in run(path, "--dry-run", *option)[1]
    assert (run(path, *option)[0], revisions()) == (0, ["2020-06-01"])


def test_the_command_says_that_a_file_is_partial_until_an_upgrade_reads_the_rest(run, numbers, tmp_path):
    (path := tmp_path / "n.txt").write_text("NUMBERS\n5\n1.000\nEND")
    assert "loaded only IN PART" in run(path)[1]
    assert "loaded before, and only IN PART" in run(path)[1]

    def outcome(*options):
        (file,) = json.loads(run(path, "--format", "json", *options)[1])["files"]
        return file["status"], file["partial"]

    assert outcome() == outcome("--dry-run") == ("unchanged", True)
    numbers.upgrade()
    assert [outcome("--dry-run"), outcome()] == [("previewed", False), ("loaded", False)]


@pytest.mark.parametrize("is_answered_first", [False, True])
def test_an_answer_does_not_apply_once_the_question_has_changed(tso, is_answered_first):
    file = send(tso, NEAR)
    file = answer(tso, file, "same") if is_answered_first else file
    pk = world.find(Control, meter__serial="N-3").pk
    assert world.api("TSO").patch(f"/api/v1/controls/{pk}/", {"date": "2021-06-01"}, format="json").status_code == 200
    file = press(tso, file, "load") if is_answered_first else answer(tso, file, "same")
    assert (file.status, revisions()) == ("waiting", ["2021-06-01"])


def test_nobody_loads_a_preview_that_a_colleague_has_answered_otherwise(tso):
    mine = answer(tso, send(tso, NEAR), "same")
    answer(world.portal("TSO", "spoc"), mine, "another")
    page = tso.post(reverse("file-act", args=[mine.pk]), {"action": "load", "version": mine.version}, follow=True)
    assert ("has changed since you opened it" in page.text, revisions()) == (True, ["2010-06-01"])


def test_an_answer_that_is_changed_just_before_loading_gets_its_own_preview(tso):
    file = answer(tso, send(tso, NEAR), "same")
    tso.post(reverse("file-act", args=[file.pk]), {"action": "load", file.report["questions"][0]["key"]: "another"})
    assert revisions() == ["2010-06-01"]
    assert (press(tso, file, "load").status, revisions()) == ("loaded", ["2010-06-01", "2020-06-01"])


@pytest.mark.slow
def test_one_button_answers_the_questions_that_are_left(tso):
    def costs(day):
        rows = (f"102,{year}-03-{day},revision,{year},tso,F{year}" for year in range(2011, 2015))
        return {"costs": "station,date,kind,amount,paid_by,reference\n" + "\n".join(rows)}

    load(tso, costs(11))
    file = send(tso, costs(21))
    assert 'name="action" value="same"' in tso.get(reverse("file", args=[file.pk])).text
    tso.post(reverse("file-act", args=[file.pk]), {"action": "same", file.report["questions"][0]["key"]: "skip"})
    assert press(tso, file, "load").status == "loaded"
    assert [each["date"].day for each in stored()["costs"] if each["station"] == "102"] == [11, 21, 21, 21]


def test_only_the_senders_writers_answer(noord, tso):
    file = send(noord, NEAR)
    assert [answer(client, file, "another").status for client in (tso, world.portal("NOORD", "reader"))] == [
        "waiting"
    ] * 2
    assert press(noord, file, "discard").status == "discarded"


def test_an_unlikely_value_is_in_the_preview_and_the_report_with_its_place(tso):
    meters = "station,line,serial,installed_on\n102,2,A,2020-01-01\n102,3,B,2080-01-01"
    preview = send(tso, {"meters": meters})
    for file in (preview, press(tso, preview, "load")):
        places = [each.place for each in faults_of(file.report) if each.code == "question"]
        assert [(each.row, each.column) for each in places] == [(3, "installed_on")]


def meanwhile(monkeypatch, change):
    """Makes the change once, between examining a file and storing it."""
    conclude = services._conclude

    def overtaken(*args, **kwargs):
        monkeypatch.setattr(services, "_conclude", conclude)
        assert change().status_code < 300
        return conclude(*args, **kwargs)

    monkeypatch.setattr(services, "_conclude", overtaken)


def test_a_file_does_not_change_the_measurement_of_a_check_that_is_signed_meanwhile(fleet, monkeypatch):
    checks = "station,date,line_a,volume_a,line_b,volume_b,reference,attended\n101,2026-02-01,1,8000,2,8010,SC-1,"
    api, pk = world.api("TSO"), world.find(SeriesCheck, reference="SC-1").pk
    world.load({"series_checks": checks + "An"})
    meanwhile(monkeypatch, lambda: api.post(f"/api/v1/series-checks/{pk}/issue/"))
    file = api.post("/api/v1/files/", {"file": world.upload({"series_checks": checks + "Jan"})}, format="multipart")
    assert (file.json()["status"], world.find(Measurement).attended) == ("refused", "An")


def test_a_control_does_not_land_on_a_meter_that_is_renamed_meanwhile(fleet, monkeypatch):
    api, pk = world.api("TSO"), meter("N-SPARE")
    meanwhile(monkeypatch, lambda: api.patch(f"/api/v1/spares/{pk}/", {"serial": "N-OTHER"}, format="json"))
    controls = {"controls": "serial,date,kind\nN-SPARE,2026-01-01,revision"}
    assert (
        api.post("/api/v1/files/", {"file": world.upload(controls)}, format="multipart").json()["status"] == "refused"
    )
