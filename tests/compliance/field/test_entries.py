import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.db import connection

from compliance.field.forms import FORMS, columns_of
from compliance.field.models import Delivery
from compliance.field.receiving import Envelope
from compliance.models import Attachment, Report
from compliance.records.verification import damaged_records
from core.exchange import originals
from core.idempotency.cleanup import delete_expired
from core.scope import unscoped
from tests import pages, world
from tests.compliance.documents import reading
from tests.compliance.field.actions import CHECK, TODAY, faults, jpeg, place, send, todays_checks
from tests.compliance.records.actions import check, post, rows, swap
from tests.sweeps.leaks import everything_stored

SIGNED = {"witness": "An <Peeters>", "signature": "M10 20L300 150"}
SWAP = {"form": "meter_swap", "subject": "N-2", "installed_on": TODAY, "serial": "N-SPARE", "closing_index": "12,5"}
TEST = {"form": "pressure_transmitter", "subject": "PT-1", "date": TODAY, "as_found": "15; 15,3"}


def test_an_entry_is_stored_once_also_when_it_comes_again_weeks_later(fleet, clock):
    first = send(CHECK, photos=[jpeg(), jpeg("two"), jpeg()])
    clock.move_to(world.NOON + timedelta(40))
    with unscoped():
        delete_expired()
    assert send(CHECK, photos=[jpeg(), jpeg("two"), jpeg()]) == first

    (stored,) = todays_checks()
    assert (stored["volume_a"], stored["volume_b"]) == ("8000", "8010")
    assert [row["name"] for row in rows("attachments", series_check=stored["id"])] == ["one.jpg", "two.jpg"]
    assert first["stored"] == {
        "page": f"/series-checks/{stored['id']}/",
        "verdict": "pass",
        "remarks": [{"text": "Passed: the meters are 0.13% apart, and the limit is 1%.", "tone": "good"}],
    }
    edited = send(CHECK, converted_end_a="8101")["refused"]
    assert (edited["page"], edited["question"], len(todays_checks())) == (first["stored"]["page"], "", 1)


def test_an_entry_that_comes_twice_at_once_is_stored_once(transactional_db, clock):
    def from_a_tab(_number):
        try:
            return send(CHECK, photos=[jpeg()])["stored"]
        finally:
            connection.close()

    world.load(world.FLEET)
    world.user("TSO")
    with ThreadPoolExecutor(2) as tabs:
        first, second = tabs.map(from_a_tab, range(2))
    assert first == second and len(todays_checks()) == len(rows("attachments")) == 1


def test_a_refused_entry_leaves_nothing_and_can_be_mended(fleet):
    for who in (("TSO",), ("NOORD",), ("ZUID",), ("TSO", "reader")):
        world.user(*who)
    stored = everything_stored()
    for values, field, words in (
        ({"converted_end_a": "8.100"}, "converted_end_a", "can be read in two ways"),
        ({"photos": [jpeg(), world.upload({})]}, "attachment", "not a PDF, JPEG or PNG"),
        ({"photos": [jpeg(str(number)) for number in range(11)]}, "", "at most 10 photos"),
        ({"witness": "An"}, "witness", "name and their signature"),
        (SIGNED | {"signature": 'M1 1"/><g'}, "witness", "cannot be read"),
        ({"user": world.user("NOORD").pk}, "", "another user’s"),
        ({"who": ("NOORD",)}, "", "only the TSO"),
        ({"who": ("TSO", "reader")}, "", "may read"),
        ({"who": ("ZUID",)}, "station", "Station 101 is not known"),
        ({"form": "incident"}, "form", "valid choice"),
    ):
        ((at, text),) = faults(send(CHECK, **values))
        assert at == field and words in text, text
    assert [name for name, held in everything_stored().items() if held != stored[name]] == [
        "accounts.User"
    ]  # signed in
    assert "stored" in send(CHECK)


def test_a_full_disk_is_no_refusal_so_that_the_phone_tries_again(fleet, monkeypatch):
    def fail(_data):
        raise originals.StorageFailed([])

    monkeypatch.setattr(originals, "store", fail)
    entry = CHECK | {"key": "a" * 32, "user": world.user("TSO").pk, "station": "101", "dso": "NOORD", "photos": jpeg()}
    assert world.portal("TSO").post("/my-day/entries/", entry).status_code == 503
    assert not todays_checks() and not Delivery._base_manager.exists()


def test_what_changed_in_the_register_meanwhile_is_left_to_the_user(fleet):
    check(date=TODAY, reference="From the office")
    world.load({"changes": "station,from,dso\n101,2026-12-20,ZUID"})
    asked = send(CHECK)
    assert [text for _field, text in faults(asked)] == [
        "Station 101 now belongs to Net Zuid.",
        "A check of these meters on this day is on record already. Is this another one?",
    ]
    assert len(todays_checks()) == 1
    assert "stored" in send(CHECK, confirmed=asked["refused"]["question"])
    assert "on record already" in faults(send(CHECK, "b", confirmed="true"))[0][1]
    assert len(todays_checks()) == 2


def test_readings_are_never_booked_on_a_meter_that_the_technician_did_not_see(fleet):
    swap("2", "N-SPARE", "2026-12-20")
    refused = send(CHECK)
    assert "N-2" in faults(refused)[0][1] and not refused["refused"]["question"]
    assert "already removed" in faults(send(SWAP, serial="N-9"))[0][1]


def test_swaps_and_tests_go_through_the_portals_own_rules(fleet):
    place("PT-1", "pressure_transmitter")
    assert send(SWAP, who=("NOORD",), photos=[jpeg()])["stored"]["page"] == "/stations/101/"
    assert [(row["kind"], row["title"]) for row in rows("station-files")] == [("photo", "Swap of N-2 for N-SPARE")]
    assert [row["closing_index"] for row in rows("meters") if row["serial"] == "N-2"] == ["12.5"]
    assert "stored" in send(CHECK, "b", serial_b="N-SPARE")

    replaced = {"form": "instrument_swap", "subject": "PT-1", "installed_on": "2026-12-24", "instrument": "PT-2"}
    assert "stored" in send(replaced, "c")
    assert "PT-1 did not stand at station 101" in faults(send(TEST, "d"))[0][1]
    outcome = send(TEST, "d", subject="PT-2")["stored"]
    # 0.3 / 15.3 is 1.9608%.
    assert outcome["remarks"][0]["text"] == "Failed: the largest error is 1.961 %, and the tolerance 0.2 %."
    assert "a test on that day already" in faults(send(TEST, "e", subject="PT-2"))[0][1]


def test_a_swaps_witness_signs_a_report_of_what_was_entered(fleet):
    assert "cannot be read" in faults(send(SWAP | SIGNED, signature="M1"))[0][1]
    assert send(SWAP | SIGNED, state="scrapped")["stored"] == send(SWAP | SIGNED, state="scrapped")["stored"]
    (file,) = rows("station-files")
    assert (file["kind"], file["title"]) == ("report", "Swap of N-2 for N-SPARE")
    printed = reading.text_of(originals.read(file["sha256"]))
    assert all(
        part in printed for part in ("101 Chênée", "25 Dec 2026", "12.5", "Scrapped", "An <Peeters> signed on site.")
    )


def test_the_witness_is_in_the_signed_report_and_verified(fleet):
    page = send(CHECK | SIGNED)["stored"]["page"]
    post("TSO", f"{page.strip('/')}/issue")
    (signature,) = json.loads(world.find(Report).content)["attachments"]
    assert signature["witness"] == "An <Peeters>" == rows("attachments")[0]["witness"]

    shown = world.portal("NOORD").get(page)
    assert 'd="M10 20L300 150"' in shown.text and "<Peeters>" not in shown.text
    printed = reading.text_of(world.portal("NOORD").get(f"{page}pdf/").content)
    assert "An <Peeters> signed on site." in printed and "were changed" not in printed
    assert "Peeters" not in str(rows("audit"))

    assert list(damaged_records()) == []
    Attachment._base_manager.update(witness="Someone else")
    assert "is not as it was signed" in next(damaged_records())


def test_the_record_says_when_the_witness_saw_other_readings(fleet):
    def said(page):
        return pages.text_of(world.portal("TSO").get(page).text)

    changed = "The readings were changed after the witness had signed."
    page = send(CHECK | SIGNED, signature="typed")["stored"]["page"]
    assert "by typing their name" in said(page) and changed not in said(page)
    for values, is_said in (({"remark": "Windy"}, False), ({"converted_end_a": "8101"}, True)):
        assert world.api("TSO").patch(f"/api/v1{page}", values).status_code == 200
        assert (changed in said(page)) == is_said

    on_the_phone = send(CHECK | SIGNED, "b", date="2026-12-24", changed_after_signing="true")
    assert changed in said(on_the_phone["stored"]["page"])


def test_no_field_of_a_form_has_a_name_of_the_envelope():
    names = {column.name for form in FORMS for column in columns_of(form)}
    assert names.isdisjoint({*Envelope.base_fields, "confirmed", "photos"})
