import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_form_that_gets_no_page_back_for_a_while_says_that_work_is_going_on(sign_in):
    page = sign_in("TSO", "admin")
    page.goto("/files/")
    page.route("**/files/upload/", lambda route: route.fulfill(status=204))  # the browser stays on the page
    page.set_input_files("[name=file]", {"name": "spares.csv", "mimeType": "text/csv", "buffer": b"serial\nS-1"})
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_role("status").filter(has_text="Working on it…")).to_be_in_viewport()
