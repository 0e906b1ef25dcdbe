import os
from datetime import UTC, date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from citygate.demo.market import toe as demo
from core.exchange import originals
from core.exchange.models import InboxFile
from core.exchange.tasks import clear_discarded_files
from core.scope import unscoped
from market import folders
from market.models import MarketMessage
from market.processes import Process
from market.queries import damaged_messages
from market.toe import services
from market.toe.models import Month, StoredSeries
from market.toe.reminders import due_items
from market.toe.tasks import delete_expired_toe
from tests import world
from tests.market.switching import participant, switch_on
from tests.market.toe.tables import BRP, FSP, FSP_2, HEADER, POINT, POINT_2, POINT_3, SUP, observations, row, table

MONDAY, TUESDAY = "2026-10-05 00:00", "2026-10-06 00:00"
API = "/api/v1/market/toe"


@pytest.fixture(autouse=True)
def on(fleet, settings, tmp_path):
    settings.MEDIA_ROOT, settings.PARTY_FOLDERS = tmp_path / "files", tmp_path / "parties"
    switch_on(Process.TOE)


def load(party, *rows, dry_run=False):
    upload = {"file": SimpleUploadedFile("flex.csv", table(*rows).encode()), "dry_run": dry_run}
    return world.api(party).post("/api/v1/files/", upload, format="multipart").json()


def month_of(party):
    client = world.api(party)
    return client.get(f"{API}/months/{world.rows(client, 'market/toe/months', month='2026-10')[0]['id']}/").json()


def generate(party="TSO", role="engineer"):
    return world.api(party, role).post(f"{API}/months/{month_of('TSO')['id']}/generate/")


def outboxes(tmp_path):
    folders.write_waiting()
    return sorted(tmp_path.glob("parties/*/outbox/*"))


def test_the_files_sum_over_all_operators_and_each_dso_sees_only_its_own(tmp_path):
    participant("fsp", "2000000001029", "Flex One", enterprise_number=FSP)
    assert load("NOORD", row(MONDAY, 100))["type"] == "table/toe"
    load("ZUID", row(MONDAY, 60, POINT_2), row(MONDAY, 8, POINT_3, regime="Pass-Through", fsp=FSP_2))
    assert (generate("NOORD").status_code, generate("TSO", "reader").status_code) == (403, 403)
    assert (month_of("TSO")["status"], month_of("TSO")["due"]) == ("waiting", "2026-12-31")

    month = generate().json()
    assert (month["status"], month["energy"], month["generation"]["agree"]) == ("sent", "42.000", True)
    assert [each["quantity"] for each in month["generation"]["totals"]] == ["160.000", "160.000", "8.000", "160.000"]
    flex = {"role": "fsp", "enterprise_number": FSP, "name": "Flex One", "opt_out": "0.000", "pass_through": "0.000"}
    assert flex | {"csm": "40.000"} in month["parties"]
    files = outboxes(tmp_path)
    assert [(path.parts[-3], path.name[:5]) for path in files] == [
        (f"@{number}", f"TOE0{kind}") for number, kind in ((SUP, 2), (SUP, 3), (BRP, 4), (FSP, 1))
    ]
    assert observations(files[-1].read_bytes()) == {(SUP, "CSM", BRP, "Off-take", "DeliveryUp"): {385: "160.000"}}

    own, noord = month_of("NOORD"), world.api("NOORD")
    assert (own["status"], own["energy"], own["generation"]) == ("sent", "25.000", None)
    assert flex | {"csm": "25.000"} in own["parties"] and FSP_2 not in str(own)
    assert noord.get(f"/api/v1/market/messages/{month['generation']['files'][0]['id']}/download/").status_code == 404
    (series,) = world.rows(noord, "market/toe/volumes")
    assert noord.get(f"{API}/volumes/{series['id']}/").json()["values"] == [
        {"start": "2026-10-05T00:00:00+02:00", "power": "100"}
    ]
    page, seen = (world.portal(party).get(f"/market/toe/months/{month['id']}/").text for party in ("TSO", "NOORD"))
    assert all(
        text in page and text not in seen for text in ("sum to the same total", files[0].name, "Net Zuid", "42.000")
    )
    assert "160.000" not in str(world.rows(noord, "audit"))
    assert b"citygate's own" in noord.get(f"{API}/months/xsd/").content


def test_a_later_file_replaces_the_days_that_it_names_and_the_files_are_made_again(tmp_path):
    first = (row(MONDAY, 4), row("2026-10-05 00:15", 4), row(TUESDAY, 8), row(MONDAY, 12, POINT_2, fsp=FSP_2))
    load("NOORD", *first)
    before = generate().json()["generation"]
    assert (load("NOORD", *first[::-1])["status"], month_of("TSO")["status"]) == ("unchanged", "sent")

    correction = (row(MONDAY, 40), row(MONDAY, 0, POINT_2))
    report = load("NOORD", *correction, dry_run=True)["report"]
    assert [each["value"] for each in report["summary"]] == ["2026-10", "2", "10.000", "0", "1", "2"]
    assert month_of("TSO")["energy"] == "7.000"
    load("NOORD", *correction)
    assert [(month_of(each)["status"], month_of(each)["energy"]) for each in ("TSO", "NOORD")] == [
        ("changed", "12.000")
    ] * 2

    after = generate().json()["generation"]
    assert after["transaction"] != before["transaction"] and len(outboxes(tmp_path)) == 8
    held = {each["receiver"]: observations(next(tmp_path.rglob(each["name"])).read_bytes()) for each in after["files"]}
    assert [*held[FSP].values()] == [{385: "40.000", 481: "8.000"}] and held[FSP_2] == {}


def test_no_file_goes_out_while_two_operators_give_one_point_or_the_volumes_change(tmp_path, monkeypatch):
    load("NOORD", row(MONDAY, 4))
    load("ZUID", row(TUESDAY, 4))
    assert month_of("TSO")["obstacles"] == []
    (warning,) = load("TSO", row("2026-10-05 12:00", 4))["report"]["faults"]
    assert warning["message"].startswith(f"Another party has volumes for {POINT} on the same day.")
    refused = generate()
    assert (
        refused.status_code == 400
        and f"{POINT} has volumes on the same day from both the TSO and NOORD" in refused.text
    )
    assert (month_of("NOORD")["obstacles"], month_of("ZUID")["obstacles"]) == ([warning["message"]], [])
    world.user("NOORD", "spoc")
    with unscoped():
        told = [each for each in due_items(world.TODAY) if each.key.startswith("toe-overlap")]
    assert [each.recipients[0].email for each in told] == ["spoc@noord.example"]

    ids = {each["dso"]: each["id"] for each in world.rows(world.api("TSO"), "market/toe/deliveries")}
    assert world.api("NOORD").delete(f"{API}/deliveries/{ids[None]}/").status_code == 404
    assert world.portal("TSO").post(f"/market/toe/deliveries/{ids[None]}/withdraw/").status_code == 302
    write_files = services.write_files
    with monkeypatch.context() as patch:
        patch.setattr(services, "write_files", lambda *given: load("ZUID", row(TUESDAY, 8)) and write_files(*given))
        assert generate().status_code == 409
    assert outboxes(tmp_path) == []
    assert generate().json()["energy"] == "3.000"


def test_a_payload_is_read_as_a_table_and_bad_input_stores_nothing(clock):
    def post(*rows, role="engineer"):
        volumes = [dict(zip(HEADER.split(","), each.split(","), strict=True)) for each in rows]
        return world.api("NOORD", role).post(f"{API}/volumes/", {"volumes": volumes}, format="json")

    assert (
        post(row(MONDAY, 1), row(TUESDAY, -1)).json()["volumes"][0].startswith("row 3, column “power”: A power cannot")
    )
    assert "kept until 2026-11-30" in post(row("2025-11-05 00:00", 1)).text
    assert "has not begun" in post(row("2027-01-05 00:00", 1)).text
    assert post(row(MONDAY, 1), role="reader").status_code == 403
    assert load("NOORD", row(MONDAY, 1), row(MONDAY, 1))["status"] == "refused"
    assert world.rows(world.api("TSO"), "market/toe/months") == []

    assert post(row(MONDAY, "812.345")).status_code == 201
    assert month_of("TSO")["energy"] == "203.086"
    clock.move_to(datetime(2026, 10, 31, 22, 59, tzinfo=UTC))
    assert "is not over" in generate().text
    switch_on(Process.ALLOCATION)
    assert post(row(MONDAY, 1)).status_code == 404 and load("NOORD", row(MONDAY, 1))["status"] == "refused"


def test_the_tso_is_reminded_of_the_end_of_m_plus_2_and_a_dso_of_a_month_that_it_skips():
    def reminded(*day):
        with unscoped():
            return [(str(each.title), each.due, each.recipients[0].email) for each in due_items(date(*day))]

    world.user("TSO", "admin"), world.user("NOORD", "spoc")
    load("NOORD", row(MONDAY, 4))
    files = ("Transfer of energy of 2026-10", date(2026, 12, 31), "admin@tso.example")
    volumes = ("Flexibility volumes of 2026-11", date(2027, 1, 31), "spoc@noord.example")
    assert (reminded(2026, 10, 31), reminded(2026, 11, 30), reminded(2027, 2, 1)) == ([], [files], [files])
    assert reminded(2026, 12, 25) == [files, volumes]  # both deadlines are within 60 days
    generate()
    assert reminded(2027, 1, 25) == [volumes]
    switch_on(Process.ALLOCATION)
    assert reminded(2027, 1, 25) == []


def test_twelve_months_on_nothing_of_the_month_is_left_but_bytes_that_another_row_names(clock, tmp_path):
    def run_at(*moment):
        clock.move_to(datetime(*moment, tzinfo=UTC))
        delete_expired_toe()
        for path in tmp_path.glob("files/discarded/*"):
            os.utime(path, (discarded_at, discarded_at))
        clear_discarded_files()
        return {path.name for path in tmp_path.glob("files/*/*")}

    discarded_at = datetime(2027, 10, 31, 23, tzinfo=UTC).timestamp()
    october, november = load("NOORD", row(MONDAY, 4)), load("NOORD", row("2026-11-05 00:00", 4))
    generate()
    outboxes(tmp_path)[0].unlink()
    generate()
    with unscoped():
        shared = MarketMessage.objects.filter(is_outgoing=True).last().sha256
        InboxFile.objects.create(name="copy.xml", sha256=shared, size=1, status="refused", report={})

    everything = run_at(2027, 10, 31, 22, 59)
    assert len(everything) == 8 and len(list(tmp_path.glob("parties/*/outbox/*"))) == 2
    assert run_at(2027, 10, 31, 23) == everything and originals.read(october["sha256"])
    assert outboxes(tmp_path) == []
    assert run_at(2027, 11, 1, 23, 1) == {november["sha256"], shared} and not list(tmp_path.glob("files/discarded/*"))
    with unscoped():
        assert [str(each) for each in Month.objects.all()] == ["2026-11"]
        assert (StoredSeries.objects.count(), MarketMessage.objects.count()) == (1, 1)
        assert InboxFile.objects.get(pk=october["id"]).sha256 == ""
    assert not [each for each in (*originals.damaged(), *damaged_messages()) if "flex" in each or "xml" in each]


def test_expired_volumes_go_also_while_the_process_is_off(clock):
    load("NOORD", row(MONDAY, 4))
    switch_on(Process.ALLOCATION)
    clock.move_to(datetime(2027, 11, 1, 12, tzinfo=UTC))
    delete_expired_toe()
    with unscoped():
        assert (StoredSeries.objects.count(), MarketMessage.objects.count()) == (0, 0)


def test_the_demo_gives_every_receiver_the_100_quarter_hours_of_the_last_sunday(clock, tmp_path):
    clock.move_to(datetime(2028, 10, 31, 12, tzinfo=UTC))
    users = {
        f"engineer@{name}.example": world.user(code)
        for name, code in (("tso", "TSO"), ("polder", "NOORD"), ("heide", "ZUID"))
    }
    demo.install(date(2028, 10, 31), users)
    files = outboxes(tmp_path)
    assert sorted(path.name[4] for path in files) == list("11223344") and all("-202710-" in path.name for path in files)
    for path in files:
        positions = {position for values in observations(path.read_bytes()).values() for position in values}
        assert set(range(30 * 96 + 1, 30 * 96 + 101)) <= positions
