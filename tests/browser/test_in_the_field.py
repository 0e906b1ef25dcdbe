from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from compliance.field import shell
from compliance.models import Attachment, InstrumentTest
from core.exchange import originals
from incidents.models import Incident
from tests import world
from tests.browser import checks
from tests.browser.phone import END, PASSED, START, record_a_check_without_coverage, stored_once_with_its_photo
from tests.citygate.commands.installation import eventually
from tests.compliance.field.actions import TODAY, place, plan, todays_checks
from tests.compliance.records.actions import post, rows, swap

pytestmark = pytest.mark.browser

CACHED = """async () => {
    const cache = await caches.open((await caches.keys())[0]);
    return (await cache.keys()).map(request => new URL(request.url).pathname);
}"""


def is_accessible(page):
    assert checks.overflow(page) + checks.violations(page, "main") + checks.keyboard(page, "main") == []


def test_a_check_is_begun_and_finished_without_coverage_and_arrives_once(at_work, clock):
    phone = at_work
    post("NOORD", "key-arrangements", {"station": "101", "arrangement": "Key <b>at</b> the gatehouse"})
    phone.open_my_day()
    route = f"a[href='/map/?person={world.user('TSO').pk}&date={world.TODAY}']"
    expect(phone.page.locator(route)).to_be_visible()
    phone.set_coverage(False)
    phone.restart()
    phone.open_my_day()
    expect(phone.page.locator("#my-day a[href^='#visit/']").first).to_be_visible()
    expect(phone.page.locator(route)).to_have_count(0)
    phone.open_visit("101")
    expect(phone.page.get_by_text("Key <b>at</b> the gatehouse")).to_be_visible()
    is_accessible(phone.page)
    phone.press("Record a series check")
    phone.type(START)
    phone.press("Finish and send")
    expect(phone.page.locator("[name=converted_end_a]")).to_be_focused()

    clock.move_to(world.NOON + timedelta(hours=3))
    phone.restart()
    page = phone.page
    page.goto("/stations/")
    expect(page.get_by_text("The page that you asked for needs a connection")).to_be_visible()
    phone.press("Continue")
    expect(page.locator("[name=converted_start_b]")).to_have_value("250000,5")
    phone.type(END)
    expect(page.locator(".verdict")).to_contain_text(PASSED)
    phone.add_photo()
    page.get_by_text("Signature of the witness").click()
    phone.type({"witness": "An Peeters"})
    page.locator("svg.signature").drag_to(page.locator("svg.signature"), source_position={"x": 20, "y": 20})
    is_accessible(page)
    phone.finish()
    phone.expect_unsent(1)
    is_accessible(page)

    phone.coverage.loses_answers = True
    phone.set_coverage(True)
    eventually(lambda: page.wait_for_timeout(20) or phone.coverage.answers_lost)
    page.goto("/stations/")
    phone.expect_unsent(1)
    phone.coverage.loses_answers = False
    phone.context.new_page().goto("/due/")
    page.goto("/my-day/")
    phone.expect_stored()
    check = stored_once_with_its_photo("101")
    page.get_by_role("link", name="Open the record").click()
    expect(page.locator(".report svg path")).to_be_visible()
    assert world.find(Attachment, witness="An Peeters").series_check_id == check.pk


def test_a_later_visit_can_be_taken_along(phone):
    world.load(world.FLEET)
    plan(date="2027-01-20")
    phone.sign_in(world.user("TSO"))
    assert record_a_check_without_coverage(phone, "101").verdict == "pass"


def test_a_refused_swap_holds_back_its_check_and_the_user_decides(at_work):
    phone, page = at_work, at_work.page
    place("PT-1", "pressure_transmitter")
    phone.open_visit("101")
    phone.set_coverage(False)
    phone.press("Swap", "li:has-text('N-2')")
    phone.type({"serial": "N-SPARE"})
    phone.finish()
    phone.record_check()
    phone.press("Record a test")
    phone.type({"as_found": "15; 15,3"})
    expect(page.locator(".verdict")).to_contain_text("Failed: the largest error is 1.961 %")
    page.get_by_text("Signature of the witness").click()
    phone.type({"witness": "An Peeters"})
    page.get_by_label("sign by typing my name").press("Space")
    phone.finish()

    swap("2", "N-SPARE", "2026-12-24")
    post("TSO", "series-checks", {"station": "101", "date": TODAY, "verdict": "pass"})
    looser = world.api("TSO").patch(f"/api/v1/instruments/{rows('instruments')[0]['id']}/", {"tolerance": "2"})
    assert looser.status_code == 200
    phone.set_coverage(True)
    expect(page.locator("article.refused")).to_contain_text("Meter N-2 was already removed")
    expect(page.get_by_text("This waits for an earlier entry")).to_have_count(2)
    with page.expect_download() as saved:
        phone.press("Save a copy", "article.ready")
    assert all(part in saved.value.path().read_text() for part in ("258010,5", "N-SPARE", "data:image/jpeg"))

    page.once("dialog", lambda dialog: dialog.accept())
    phone.press("Discard", "article.refused")
    phone.press("It is right: send it anyway")
    phone.expect_stored(2)
    expect(page.get_by_text("The portal’s verdict differs")).to_have_count(1)
    assert stored_once_with_its_photo("101").meter_b.serial == "N-SPARE"
    assert world.find(Attachment, instrument_test=world.find(InstrumentTest)).name == "signature-typed.svg"


def test_unsent_work_waits_for_its_own_user_and_signing_out_clears_it(at_work):
    phone, page = at_work, at_work.page
    post("NOORD", "key-arrangements", {"station": "101", "arrangement": "Code 4711"})
    phone.open_visit("101")
    Session.objects.all().delete()
    phone.record_check()
    expect(page.get_by_text("Your sign-in has ended")).to_be_visible()

    phone.sign_in(world.user("ZUID"))
    phone.open_my_day()
    expect(page.locator("#unsent")).to_contain_text("Unsent entries of another user: 1")
    assert "Chênée" not in page.inner_text("body") and "Code 4711" not in phone.kept()
    page.get_by_role("button", name="Menu").click()
    phone.press("Sign out", "#menu")
    page.wait_for_url("/sign-in/")
    assert todays_checks() == []

    phone.sign_in(world.user("TSO"))
    page.goto("/due/")
    eventually(lambda: page.wait_for_timeout(20) or todays_checks())
    assert stored_once_with_its_photo("101").recorded_by == world.user("TSO")

    phone.open_visit("101")
    phone.press("Swap")
    phone.type({"serial": "N-77"})
    page.goto("/due/")
    page.get_by_role("button", name="Menu").click()
    for answer in ("dismiss", "accept"):
        assert "N-77" in phone.kept()
        with page.expect_event("dialog", lambda dialog, answer=answer: getattr(dialog, answer)() or True) as warned:
            phone.press("Sign out", "#menu")
        assert "have not left this phone: 1" in warned.value.message
    page.wait_for_url("/sign-in/")
    assert phone.kept() == "[[],[],[]]"


def test_without_coverage_an_incident_is_telephoned(at_work):
    phone, page = at_work, at_work.page
    desk = {"party": "TSO", "role": "dispatching", "name": "Control room", "phone": "+3221234567"}
    assert world.api("TSO", "admin").post("/api/v1/contacts/", desk).status_code == 201

    def is_told_to_telephone():
        expect(page.get_by_text("Telephone the dispatching now")).to_be_in_viewport()
        expect(page.locator("a[href='tel:+3221234567']").first).to_be_in_viewport()

    phone.open_my_day()
    page.goto("/incidents/report/")
    page.fill("[name=summary]", "Gas smell")
    phone.set_coverage(False)
    page.click("main .primary")
    is_told_to_telephone()
    expect(page.locator("[name=summary]")).to_have_value("Gas smell")
    phone.context.set_offline(False)  # The phone believes that it has a connection.
    page.click("main .primary")
    is_told_to_telephone()
    page.goto("/incidents/report/")
    is_told_to_telephone()
    assert not Incident._base_manager.exists() and phone.kept().startswith("[[],[],")


def test_the_worker_sends_by_itself_keeps_no_other_page_and_follows_a_release(at_work, monkeypatch):
    phone, page = at_work, at_work.page
    phone.open_visit("101")
    phone.set_coverage(False)
    phone.record_check()
    page.goto("about:blank")
    phone.set_coverage(True)
    browser = phone.context.new_cdp_session(page)
    browser.send("ServiceWorker.enable")
    registration = {"origin": phone.coverage.url, "registrationId": "0", "tag": "send-entries", "lastChance": False}
    browser.send("ServiceWorker.dispatchSyncEvent", registration)
    eventually(lambda: page.wait_for_timeout(20) or todays_checks())

    released = shell.service_worker("en").replace('"release": "', '"release": "next-')
    monkeypatch.setattr(shell, "service_worker", lambda _language: released)
    page.goto("/stations/")
    eventually(lambda: ["next-" in name for name in page.evaluate("caches.keys()")] == [True])
    paths = page.evaluate(CACHED)
    assert [path for path in paths if not path.startswith("/static/")] == ["/my-day/offline/"]


def test_a_phone_that_cannot_store_says_so_and_stores_it_once_it_can(at_work):
    phone, page = at_work, at_work.page
    phone.open_visit("101")
    phone.press("Record a series check")
    expect(page.locator("[name=converted_start_a]")).to_be_visible()
    page.evaluate("""() => {
        window.put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = () => { throw new DOMException("Full", "QuotaExceededError") };
    }""")
    page.fill("[name=converted_start_a]", "123")
    expect(page.get_by_text("This phone could not store that").last).to_be_in_viewport()
    page.evaluate("() => { IDBObjectStore.prototype.put = put }")
    phone.type({"converted_start_b": "456"})
    page.reload()
    expect(page.locator("[name=converted_start_a]")).to_have_value("123")


def test_an_incident_report_that_hangs_says_to_telephone(at_work):
    page = at_work.page
    page.goto("/incidents/report/")
    page.route("**/incidents/report/", lambda route: route.fulfill(status=204))  # the browser stays on the page
    page.fill("[name=summary]", "Gas smell")
    page.click("main .primary")
    page.clock.fast_forward(10_000)
    expect(page.get_by_text("Telephone the dispatching now")).to_be_in_viewport()


def test_an_error_page_loses_nothing_and_the_worker_leaves_downloads_alone(at_work, monkeypatch):
    phone, page = at_work, at_work.page

    def fail(_data):
        raise originals.StorageFailed([])

    phone.open_visit("101")
    with monkeypatch.context() as patch:
        patch.setattr(originals, "store", fail)
        phone.record_check()
        expect(page.get_by_text("The portal could not take an entry")).to_be_visible()
    with page.expect_event("dialog", lambda dialog: dialog.dismiss() or True) as asked:
        phone.press("Discard")
    assert "may have reached the portal" in asked.value.message
    page.reload()
    phone.expect_stored()
    assert stored_once_with_its_photo("101")
    with page.expect_download() as sheet:
        page.get_by_role("link", name="Sheet to print").click()
    assert sheet.value.path().read_bytes().startswith(b"%PDF")
