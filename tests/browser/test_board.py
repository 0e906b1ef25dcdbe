from playwright.sync_api import expect

from tests import world
from tests.compliance.planning.actions import plan, plans
from tests.compliance.planning.board.scene import set_scene


def test_a_visit_is_dragged_put_back_moved_with_the_keyboard_and_pinned(sign_in):
    def stored():
        return [(row["date"], row["person"]) for row in plans() if row["station"] == "101"]

    world.load(world.FLEET)
    set_scene()
    other = world.user("TSO", "spoc").email
    plan("TSO", date="2027-01-12")
    plan("TSO", {"station": "90201", "kind": "series_check"}, "2027-01-15", assignee=other)
    page = sign_in("TSO")
    page.goto("/planning/board/?from=2027-01-11&weeks=2")
    visit, outcome = page.locator(".visit", has_text="Chênée"), page.locator(".outcome")

    visit.locator("small").drag_to(page.locator(f"[data-person='{other}'] [data-date='2027-01-17']"))
    expect(outcome).to_contain_text("is a Sunday")
    assert stored() == [("2027-01-17", "Tso spoc (Transgas)")]
    page.get_by_role("button", name="Undo the move").click()
    expect(outcome).to_contain_text("to Tso engineer")
    assert stored() == [("2027-01-12", "Tso engineer (Transgas)")]

    expect(visit.get_by_role("link", name="Reschedule")).to_be_focused()
    for key in ("Space", "ArrowLeft", "Escape", "Space", "PageDown", "ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator(".aiming")).to_have_text("Tso spoc, Wed 20/1")
    page.keyboard.press("Enter")
    expect(outcome).to_contain_text("to Tso spoc")
    assert stored() == [("2027-01-20", "Tso spoc (Transgas)")]

    page.goto("/plans/")
    page.get_by_role("button", name="Tick or untick this page").click()
    for _ in ("ask", "confirm"):
        page.get_by_role("button", name="Pin", exact=True).click()
    assert [row["pinned"] for row in plans()] == [True, True]
