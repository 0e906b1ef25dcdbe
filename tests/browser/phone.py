"""A technician's phone: a browser that keeps its storage when it is closed, and the steps of a visit."""

import time

from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from citygate.demo.pictures import photo
from compliance.models import Attachment, SeriesCheck
from core.scope import unscoped

_PATIENCE_MS = 30_000
_IS_KEPT = "navigator.serviceWorker.ready.then(() => caches.match('/my-day/offline/')).then(Boolean)"
_KEPT = """async () => {
    if (!(await indexedDB.databases()).length) return "";
    const { openDB } = await import("/static/vendor/idb/index.js");
    const db = await openDB("citygate-field");
    return JSON.stringify(await Promise.all([...db.objectStoreNames].map(name => db.getAll(name))));
}"""
# These are 8,000 and 8,010 m³(n), and so 0.125% apart.
START = {"converted_start_a": "100000", "converted_start_b": "250000,5"}
END = {"converted_end_a": "108000", "converted_end_b": "258010,5"}
PASSED = "Passed: the meters are 0.13% apart"


class Phone:
    def __init__(self, launch, coverage):
        self._launch, self.coverage, self.errors = launch, coverage, []
        self._start()

    def _start(self):
        self.context = self._launch(base_url=self.coverage.url, locale="en-GB", viewport={"width": 360, "height": 740})
        self.context.set_default_timeout(_PATIENCE_MS)
        self.context.on("weberror", lambda each: self.errors.append(each.error))
        self.context.on("console", lambda x: "Content Security Policy" in x.text and self.errors.append(x.text))
        self.context.clock.set_system_time(timezone.now())
        self.context.set_offline(not self.coverage.is_on)
        self.page = self.context.pages[0]

    def restart(self):
        self.context.close()
        self._start()

    def sign_in(self, user):
        (client := Client()).force_login(user)
        # The browser judges a cookie by the real date, which may be far from the test's.
        cookie = {"name": "sessionid", "value": client.cookies["sessionid"].value, "url": self.coverage.url}
        self.context.add_cookies([cookie | {"expires": time.time() + 20 * 365 * 86400}])

    def set_coverage(self, is_on):
        self.coverage.is_on = is_on
        self.context.set_offline(not is_on)

    def kept(self):
        """Return all that the phone has stored, as JSON."""
        return self.page.evaluate(_KEPT)

    def open_my_day(self):
        """Open it, and wait until it would also open without coverage."""
        self.page.goto("/my-day/")
        expect(self.page.get_by_text("This phone’s copy is of")).to_be_visible()
        assert self.page.evaluate(_IS_KEPT)

    def open_visit(self, station):
        """A visit more than two weeks ahead needs coverage the first time."""
        self.open_my_day()
        self.page.locator("#my-day a[href^='#visit/']", has_text=station).first.click()
        expect(self.page.get_by_role("link", name="Sheet to print")).to_be_visible()

    def press(self, label, within="#my-day"):
        self.page.locator(within).get_by_role("button", name=label, exact=True).first.click()

    def type(self, values):
        for name, value in values.items():
            self.page.fill(f"#my-day [name={name}]", value)
        expect(self.page.locator("[data-part=saved][aria-busy=false]")).to_have_text("Saved on this phone.")

    def add_photo(self, name="counter.png"):
        self.page.get_by_label("Add photos").set_input_files({"name": name, "mimeType": "image/png", "buffer": photo()})
        expect(self.page.get_by_role("button", name="Remove photo 1")).to_be_visible()

    def finish(self):
        self.press("Finish and send")
        expect(self.page.locator("#my-day form")).to_have_count(0)

    def record_check(self, **values):
        """On an open visit: type a passing check with a photo, see its verdict, and finish it."""
        self.press("Record a series check")
        self.type(START | END | values)
        expect(self.page.locator(".verdict")).to_contain_text(PASSED)
        self.add_photo()
        self.finish()

    def expect_unsent(self, count):
        if count:
            expect(self.page.locator("#unsent")).to_contain_text(f"have not left this phone: {count}.")
        else:
            expect(self.page.locator("#unsent")).to_be_hidden()

    def expect_stored(self, count=1):
        expect(self.page.locator(".entries .sent .badge")).to_have_count(count)
        self.expect_unsent(0)


def stored_once_with_its_photo(station):
    """Return the station's one check that has the readings of `record_check`."""
    with unscoped():
        (check,) = SeriesCheck.objects.filter(station__code=station, volume_a=8000, date=timezone.localdate())
        photos = Attachment.objects.filter(series_check=check, witness="").values_list("name", "content_type")
        assert (check.volume_b, list(photos)) == (8010, [("counter.jpg", "image/jpeg")])
    return check


def record_a_check_without_coverage(phone, station):
    """Open the visit, lose coverage, record a check, restart the browser and reconnect. Return the stored check."""
    phone.open_visit(station)
    phone.set_coverage(False)
    phone.record_check()
    phone.restart()
    phone.page.goto("/my-day/")
    phone.expect_unsent(1)
    phone.set_coverage(True)
    phone.expect_stored()
    return stored_once_with_its_photo(station)
