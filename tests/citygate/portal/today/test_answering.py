from compliance.models import Acceptance
from tests import world
from tests.compliance.records.actions import control, rows, signed_check
from tests.pages import text_of


def answer(browser, address, shown=None, **typed):
    shown = shown or browser.get(address).context["form"].fingerprint
    return browser.post(address, {"shown": shown} | typed)


def test_a_report_is_disputed_with_a_reason_or_acknowledged_once(fleet):
    (first, _report), (second, _report) = signed_check(), signed_check(date="2026-12-02")
    browser, address = world.portal("NOORD"), f"/series-checks/{first}/answer/"
    shown = browser.get(address).context["form"].fingerprint
    assert "Say what you dispute." in text_of(answer(browser, address, answer="disputed"))
    assert answer(browser, address, answer="replied", comment="No").status_code == 400
    assert world.portal("NOORD", "reader").get(address).status_code == 403
    assert world.portal("ZUID").get(address).status_code == 404
    assert world.portal("TSO").get(address).url == f"/series-checks/{first}/"
    assert answer(world.portal("TSO"), address, shown, answer="acknowledged").status_code == 403
    assert rows("answers") == []

    assert answer(browser, address, answer="acknowledged").url == "/"
    assert answer(browser, address, shown, answer="acknowledged").status_code in (400, 409)
    assert browser.get(address).url == f"/series-checks/{first}/"
    answer(browser, f"/series-checks/{second}/answer/", answer="disputed", comment="Wrong meter")
    states = [world.find(Acceptance, series_check=pk).state for pk in (first, second)]
    assert (states, len(rows("answers"))) == (["acknowledged", "disputed"], 2)


def test_a_record_that_changed_after_it_was_read_is_not_acknowledged(fleet):
    pk = control("TSO")
    browser, address = world.portal("NOORD"), f"/controls/{pk}/answer/"
    page = browser.get(address)
    assert text_of(page).index("Outcome: Passed") < text_of(page).index("Acknowledge")
    world.api("TSO").patch(f"/api/v1/controls/{pk}/", {"outcome": "fail"})
    refused = answer(browser, address, page.context["form"].fingerprint, answer="acknowledged")
    assert (refused.status_code, rows("answers")) == (409, [])
    assert "Outcome: Failed" in text_of(refused)
