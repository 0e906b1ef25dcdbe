import re

import pytest

from market.allocation.steps.machine import Step
from market.processes import Edition
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH, OCTOBER, fresh, got
from tests.market.masterdata.messages import ONE, send

BOARD = "/market/allocation/"


def cells(page):
    row = page.text.split("<tbody>")[1].split("</tr>")[0]
    return [" ".join(re.sub("<[^>]+>", " ", cell).split()) for cell in row.split("</td>")[:-1]]


def submit(browser, address, **values):
    shown = re.search(r'name="shown" value="(\w+)"', browser.get(address).text)
    return lambda: browser.post(address, values | {"shown": shown[1] if shown else ""})


@pytest.mark.slow
def test_the_board_and_the_buttons_take_october_to_publication(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(OCTOBER, Edition.MIG6)
    tso, noord, zuid = map(world.portal, ("TSO", "NOORD", "ZUID"))
    page = f"{BOARD}{month.pk}/"

    def allocate(dso, version):
        send(worked.as_table(worked.table_lines(dso, OCTOBER, version)), dso)

    assert "Hours without infeed: 745" in noord.get(page).text
    worked.load_infeed(OCTOBER)
    allocate("NOORD", "0.1.0.0")
    # M+10 and M+25, with 11 November a holiday.
    waits = ["Late TSO by 16 Nov 2026", "Late Net Zuid by 7 Dec 2026"]
    assert cells(tso.get(BOARD)) == ["Shared", "2026-10 MIG 6", *waits, "", "", "", ""]
    assert cells(noord.get(BOARD))[3] == "Late Other DSOs by 7 Dec 2026"
    assert submit(tso, f"{page}send-infeed/")().status_code == 302
    assert len(got("ZUID", "INFEED-GCV")) == 1

    allocate("ZUID", "0.1.0.0")
    accept = submit(tso, f"{page}step/", step="accept")
    allocate("ZUID", "0.2.0.0")
    assert (accept().status_code, fresh(month).step) == (409, Step.DECISION)
    assert submit(tso, f"{page}step/", step="accept")().status_code == 302
    assert world.portal("ZUID", "reader").get(f"{page}step/").status_code == 403
    for dso in (noord, zuid):
        assert "?step=agree" in dso.get(page).text
        submit(dso, f"{page}step/", step="agree")()
    assert cells(zuid.get(BOARD))[2:] == [*["Done"] * 4, "Published", "1.00000000"]

    seen = [zuid.get(each).text for each in (page, f"{page}hours/?export=csv", f"{BOARD}?export=csv")]
    # 373 hours of 700 kWh and 372 of 580.
    assert "476,860.00" in seen[0] and "<svg" in seen[0] and len(seen[1].splitlines()) == 746
    assert "noord" not in str(seen).lower() and ONE not in str(seen)
    assert zuid.get(page, {"calculation": "x"}).status_code == 404


def test_the_tso_opens_a_month_and_sends_its_kcf_from_the_pages(empty):
    worked.set_up(Edition.MIA21)
    tso = world.portal("TSO")
    assert tso.post(f"{BOARD}open/", {"month": "2026-03"}).status_code == 302
    assert "lacks a standard or a real value" in tso.post(f"{BOARD}send-kcf/", {"month": "2026-03"}).text
    send(worked.profiles(MARCH), "TSO")
    assert cells(tso.get(f"{BOARD}profiles/")) == ["2026-03", "S31", "743", "743", "743"]
    assert "Messages sent: 2." in tso.post(f"{BOARD}send-kcf/", {"month": "2026-03"}, follow=True).text
    assert tso.post(f"{BOARD}send-kcfd/", {"gas_day": "2026-03-28"}).status_code == 302
    assert (len(got("ZUID", "KCF")), len(got("ZUID", "KCFD"))) == (1, 1)
