"""The market's files on the Files page."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from market.models import MarketMessage
from market.processes import Process
from tests import world
from tests.core.exchange.inbox import press, said, send
from tests.market.masterdata.conftest import mia21
from tests.market.masterdata.messages import answers, flat, portfolio
from tests.market.switching import switch_on
from tests.market.toe import tables as toe

__all__ = ["mia21"]

OTHERS = flat("PORTFOLIO", [portfolio()], dso="ZUID").data


def log():
    received = MarketMessage._base_manager.filter(is_outgoing=False).order_by("pk")
    return list(received.values_list("outcome", "party__code", "file"))


def post(data, **options):
    upload = SimpleUploadedFile("message.txt", data)
    return world.api("NOORD").post("/api/v1/files/", {"file": upload, **options}, format="multipart").json()


def test_a_refused_message_is_logged_and_answered_as_through_the_api_and_once(mia21):
    browser = world.portal("NOORD")
    file = send(browser, OTHERS, "message.txt")
    assert (file.status, press(browser, file, "again").status) == ("refused", "refused")
    assert log() == [("refused", "NOORD", file.pk)]
    post(OTHERS)
    by_page, by_api = answers("NOORD")
    assert by_page == by_api != []
    assert answers("ZUID") == []


def test_a_preview_that_can_be_loaded_and_a_dry_run_are_neither_logged_nor_answered(mia21):
    assert send(world.portal("NOORD"), flat("PORTFOLIO", [portfolio()]).data, "message.txt").status == "previewed"
    assert post(OTHERS, dry_run=True)["status"] == "refused"
    assert (log(), answers("NOORD")) == ([], [])


@pytest.mark.parametrize(
    ("process", "text"),
    [
        (Process.TOE, toe.table(toe.row("2026-10-01T00:00+02:00", 5))),
        (Process.RECONCILIATION, "month,price\n2026-10,0.03\n"),
        (Process.ALLOCATION, "gos,shipper,segment,yearly_volume,first_day,last_day\n1,2,EAV,1,2026-12-01,2026-12-31\n"),
    ],
)
def test_a_file_for_a_process_that_is_off_is_told_so(fleet, process, text):
    browser = world.portal("TSO")
    switch_on(*set(Process) - {process})
    file = send(browser, text.encode(), "table.csv")
    assert (file.status, file.type) == ("refused", "")
    assert f"“{process.label}”, which is switched off" in said(file)
    assert send(browser, {"stations": "station,dso,series,name\n101,NOORD,yes,Renamed"}).type == "register"
    switch_on(process)
    file = press(browser, file, "again")
    assert file.type not in ("", "register")
    assert "switched off" not in said(file)
