from playwright.sync_api import expect

from tests import world
from tests.compliance.planning.actions import OVERDUE, plan, plans


def test_on_a_phone_a_dso_moves_one_date_and_accepts_the_rest(sign_in):
    world.load(world.FLEET)
    plan("TSO", propose=True)
    plan("TSO", OVERDUE, "2027-01-18", propose=True)
    page = sign_in("NOORD", width=360)
    page.locator("li", has_text="Dates that wait for your answer: 2").get_by_role("link", name="Answer it").click()
    visit = page.get_by_role("group", name="102 Aye")
    expect(visit.get_by_label("Date offered")).to_be_hidden()
    visit.get_by_label("Answer").select_option("offer")
    visit.get_by_label("Date offered").fill("2027-01-20")
    expect(page.locator("[data-tally]")).to_have_text("Accept 1× · Offer another date 1×")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_role("button", name="Send the answers").click()
    assert [(row["state"], row["offered_date"]) for row in plans()] == [("agreed", None), ("proposed", "2027-01-20")]
