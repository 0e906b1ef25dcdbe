import os
import shutil
import threading
from functools import partial, wraps

import pytest
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.signals import request_finished, request_started
from django.utils.cache import patch_cache_control
from playwright.sync_api import Locator, Page, expect, sync_playwright

from tests import world
from tests.browser.coverage import Coverage
from tests.browser.phone import Phone
from tests.citygate.commands.installation import eventually
from tests.compliance.field.actions import plan

# Only a failing test waits this long, so it can be generous enough for a busy machine.
PATIENCE_MS = 30_000


def _and_wait_for_load(action):
    """Make an action wait until the page that it opens has its style sheets and has run its scripts.

    Playwright returns as soon as that page begins to arrive. A test would then measure or type in a bare page.
    """

    @wraps(action)
    def waiting(target, *arguments, **options):
        action(target, *arguments, **options)
        (target.page if isinstance(target, Locator) else target).wait_for_load_state()

    return waiting


@pytest.fixture(scope="session")
def chromium_options():
    names = "chromium-headless-shell", "chromium", "chromium-browser"  # the first needs far less CPU
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or give its path in CHROMIUM."
    return {"executable_path": path, "args": ["--disable-background-networking", "--disable-gpu"]}


@pytest.fixture(scope="session")
def chromium(chromium_options):
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in this thread
        for owner in (Page, Locator):
            for name in ("click", "press"):
                patch.setattr(owner, name, _and_wait_for_load(getattr(owner, name)))
        expect.set_options(timeout=PATIENCE_MS)
        yield playwright.chromium.launch(**chromium_options)


@pytest.fixture
def server(live_server, transactional_db):
    """The live server. A request that a closed window left behind must end before the database is emptied."""
    under_way = set()

    def begin(**_details):
        under_way.add(threading.current_thread())

    def end(**_details):
        under_way.discard(threading.current_thread())

    request_started.connect(begin)
    request_finished.connect(end)
    yield live_server
    eventually(lambda: not any(thread.is_alive() for thread in under_way - {threading.current_thread()}))


@pytest.fixture
def cached_static_files(monkeypatch):
    """Lets a window keep the static files, as in production. The tests' clock lags, so that takes a long `max-age`."""
    serve = StaticFilesHandler.serve

    def with_max_age(handler, request):
        response = serve(handler, request)
        patch_cache_control(response, max_age=10**9)
        return response

    monkeypatch.setattr(StaticFilesHandler, "serve", with_max_age)


@pytest.fixture
def sign_in(chromium, server, clock, cached_static_files):
    """Opens a window in which that user has signed in. A script error or a breach of the CSP fails the test."""
    contexts, errors = [], []

    def note_breach(line):
        if "Content Security Policy" in line.text:
            errors.append(f"{line.location}: {line.text}")

    def open_window(party, role="engineer", width=1300, locale="en-GB"):
        session = world.portal(party, role).cookies["sessionid"].value
        contexts.append(
            chromium.new_context(base_url=server.url, locale=locale, viewport={"width": width, "height": 900})
        )
        context = contexts[-1]
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda each: errors.append(each.error))
        context.on("console", note_breach)
        context.add_cookies([{"name": "sessionid", "value": session, "url": server.url}])
        page = context.new_page()
        page.goto("/")
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def phone(chromium, chromium_options, server, clock, tmp_path):
    """A phone on which nobody has signed in yet. Its clock is set to the test's whenever its browser starts."""
    launch = partial(chromium.browser_type.launch_persistent_context, tmp_path / "phone", **chromium_options)
    phone = Phone(launch, Coverage(server))
    yield phone
    phone.context.close()
    phone.coverage.close()
    assert phone.errors == []


@pytest.fixture
def at_work(phone):
    """The TSO's engineer has a visit to station 101 today."""
    world.load(world.FLEET)
    plan()
    phone.sign_in(world.user("TSO"))
    return phone
