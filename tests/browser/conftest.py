import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests import world


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "Install Chromium, or give its path in CHROMIUM."
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in this thread
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def sign_in(chromium, live_server, clock):
    """Opens a window in which that user has signed in. A script error or a breach of the CSP fails the test."""
    contexts, errors = [], []

    def open_window(party, role="engineer", width=1300, locale="en-GB"):
        session = world.portal(party, role).cookies["sessionid"].value
        contexts.append(
            chromium.new_context(base_url=live_server.url, locale=locale, viewport={"width": width, "height": 900})
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", errors.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        contexts[-1].add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page.goto("/")
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert errors == []
