import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests import world


@pytest.fixture(scope="session")
def chromium():
    names = "chromium-headless-shell", "chromium", "chromium-browser"  # the first needs far less CPU
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or give its path in CHROMIUM."
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in this thread
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking", "--disable-gpu"]
        )


@pytest.fixture
def sign_in(chromium, live_server, clock):
    """Opens a window in which that user has signed in. A script error or a breach of the CSP fails the test."""
    contexts, errors = [], []

    def note_breach(line):
        if "Content Security Policy" in line.text:
            errors.append(f"{line.location}: {line.text}")

    def open_window(party, role="engineer", width=1300, locale="en-GB"):
        session = world.portal(party, role).cookies["sessionid"].value
        contexts.append(
            chromium.new_context(base_url=live_server.url, locale=locale, viewport={"width": width, "height": 900})
        )
        context = contexts[-1]
        context.set_default_timeout(15_000)
        context.on("weberror", lambda each: errors.append(each.error))
        context.on("console", note_breach)
        context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        page.goto("/")
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert errors == []
