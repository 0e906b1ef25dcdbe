import pytest
from playwright.sync_api import expect

from tests import world
from tests.incidents.actions import staff

pytestmark = pytest.mark.browser


def test_a_report_from_a_phone_appears_on_the_board_which_says_when_it_is_cut_off(sign_in):
    world.load(world.FLEET)
    staff()
    board, phone = sign_in("TSO"), sign_in("NOORD", width=360)
    board.clock.install()
    board.goto("/incidents/board/")
    phone.goto("/incidents/report/")
    phone.fill("[name=station]", "chen")
    phone.click("text=101 Chênée")
    phone.select_option("[name=category]", "downstream")
    phone.fill("[name=summary]", "Smell of gas")
    phone.click("text=Report to both dispatchings")
    expect(phone.get_by_text("The incident is saved.")).to_be_visible()

    def after_renewal(text):
        board.clock.run_for(3_000)
        expect(board.get_by_text(text)).to_be_visible()

    after_renewal("Transgas has not acknowledged")
    board.click("button:text-is('Acknowledge')")
    expect(board.get_by_text("Transgas has acknowledged")).to_be_visible()
    board.context.set_offline(True)
    after_renewal("No connection.")
    board.context.set_offline(False)
    board.context.clear_cookies()
    after_renewal("You are signed out.")
    expect(board.get_by_text("No connection.")).to_be_hidden()
