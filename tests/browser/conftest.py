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
    """Opens a window in which that user has signed in. An error in a script fails the test."""
    contexts, errors = [], []

    def open_window(party, role="engineer", width=1300, locale="en-GB"):
        email = world.user(party, role).email
        contexts.append(
            chromium.new_context(base_url=live_server.url, locale=locale, viewport={"width": width, "height": 900})
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", errors.append)
        page.goto("/")
        page.fill("[name=username]", email)
        page.fill("[name=password]", world.PASSWORD)
        page.click("main .primary")
        page.wait_for_url(f"{live_server.url}/")
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert errors == []
