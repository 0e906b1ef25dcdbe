"""From a refused RNINFO to the amount in a shipper's RSINFO, and its RSCONF."""

import json

import pytest
from playwright.sync_api import expect

from market.processes import Process
from tests import world
from tests.browser.test_failed_check import click, fill
from tests.market.reconciliation.actions import set_up
from tests.market.reconciliation.cases import NORTH, ONE, SUPPLIER, TWO
from tests.market.switching import switch_on

pytestmark = pytest.mark.browser

TABLE = f"""Netgebied;Shipper;Leverancier;Categorie;Maand;Oud;Nieuw
{NORTH};{ONE};{SUPPLIER};G1A;202607;1.000.000;1.100.201
{NORTH};{TWO};{SUPPLIER};G2A;202607;1.000.000;899.799
"""


def test_a_late_rninfo_is_admitted_and_settled(sign_in):
    world.load(world.FLEET)
    switch_on(Process.RECONCILIATION)
    set_up({NORTH: "NOORD"})
    tso, dso = sign_in("TSO", width=390), sign_in("NOORD")

    dso.goto("/market/reconciliation/?month=2026-07")
    expect(dso.locator("#missing")).to_contain_text(NORTH)
    click(dso, "Upload an RNINFO")
    dso.set_input_files("main [name=file]", {"name": "july.csv", "mimeType": "text/csv", "buffer": TABLE.encode()})
    dso.locator("main .upload button").click()
    expect(dso.locator("main")).to_contain_text("52G")

    tso.goto("/market/reconciliation/?month=2026-07")
    click(tso, "Admit a DSO")
    fill(tso, dso="NOORD", reason="Their system was down.")
    click(tso, "Save")

    dso.goto("/files/")
    dso.set_input_files("main [name=file]", {"name": "july.csv", "mimeType": "text/csv", "buffer": TABLE.encode()})
    dso.locator("main .upload button").click()
    dso.locator("main button.primary").click()
    expect(dso.locator("main .badge.loaded")).to_be_visible()

    tso.reload()
    click(tso, "Make the RSINFO…")
    click(tso, "Make and send")
    expect(tso.locator("#amounts")).to_contain_text("pay 1,002.01 euro and receive 1,002.01 euro")
    click(tso, "Shipper One")
    with tso.expect_download() as download:
        click(tso, "Download the RSINFO")
    (rsinfo,) = json.loads(download.value.path().read_bytes())["rsinfo"]
    assert rsinfo["months"][-1] == {"month": "2026-07", "delta": 100201, "price": "0.010000000", "amount": "1002.01"}
    click(tso, "Record its RSCONF")
    fill(tso, return_code="000")
    click(tso, "Save")
    expect(tso.locator("#amounts tr", has_text="Shipper One")).to_contain_text("000 No error")
