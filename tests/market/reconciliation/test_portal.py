"""The process through the inbox, the API and the pages. It is 25 December: August is open, and July is late."""

import io
import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from common.faults import Forbidden
from core.audit.models import AuditEntry
from core.scope import unscoped
from core.writing import commit
from market.processes import Process
from market.reconciliation.files.documents import as_file
from market.reconciliation.models import AcceptedRnInfo, GasPrice, IssuedRsInfo, NetworkPoint
from market.reconciliation.reminders import due_items
from market.reconciliation.services import reference_data, rsinfo
from tests import pages, world
from tests.market.reconciliation.actions import send, sent, set_up, upload
from tests.market.reconciliation.cases import (
    AUGUST,
    EAST,
    JULY,
    JUNE,
    NORTH,
    ONE,
    SOUTH,
    SUPPLIER,
    TWO,
    A,
    moved,
    rninfo,
)
from tests.market.switching import switch_on

API = "/api/v1/market"
TABLE = f"""network_point,shipper,supplier,category,month,old,new
{NORTH},{ONE},{SUPPLIER},G1A,2026-07,1100,1400
{NORTH},{TWO},{SUPPLIER},G2A,2026-07,900,600
{EAST},{ONE},{SUPPLIER},G1A,2026-08,5,5
"""


@pytest.fixture
def tso(fleet):
    switch_on(Process.RECONCILIATION)
    set_up({NORTH: "NOORD", EAST: "NOORD", SOUTH: "ZUID"})
    return world.api("TSO")


def stored():
    with unscoped():
        return sorted(map(str, AcceptedRnInfo.objects.all()))


def admit(tso, dso="NOORD", month="2026-07"):
    assert tso.post(f"{API}/late-admissions/", {"dso": dso, "month": month, "reason": "History"}).status_code == 201


def amounts(client, month):
    return {row["shipper"]: row["amount"] for row in world.rows(client, "market/reconciliation-amounts", month=month)}


def test_two_months_run_from_rninfo_to_the_shippers_files(tso):
    late = send("NOORD", july := moved(JULY, JULY, 100))
    assert (late.status_code, late.json()["return_code"], stored()) == (400, "52G", [])
    admit(tso)
    assert send("ZUID", moved(JULY, JULY, 1, point=SOUTH, sender="ZUID")).json()["return_code"] == "52G"
    assert [send("NOORD", july).json()["return_code"] for _ in range(2)] == ["000", "50G"]
    assert tso.post(f"{API}/rsinfo/", {"month": "2026-07"}).json() == {
        "without_missing": ["Network points without a message: 2."]
    }
    assert tso.post(f"{API}/rsinfo/", {"month": "2026-07", "without_missing": True}).status_code == 204
    assert send("NOORD", moved(JULY, JULY, 1, point=EAST)).json()["return_code"] == "48G"

    wrong = upload("NOORD", "august.csv", TABLE.replace("1100,1400", "1000,1300"))
    (fault,) = wrong.json()["report"]["faults"]
    assert (wrong.status_code, fault["code"], fault["row"], stored()) == (400, "56G", 2, [f"{NORTH} · 2026-07"])
    assert upload("NOORD", "august.csv", TABLE).status_code == 201
    codes = [[each["return_code"] for each in file] for file in sent("RNCONF", party__code="NOORD")]
    assert codes == [["52G"], ["000"], ["50G"], ["48G"], ["56G", "48G"], ["000", "000"]]
    assert (
        "may come in before 2027-01-15" in tso.post(f"{API}/rsinfo/", {"month": 202608, "without_missing": True}).text
    )
    assert send("ZUID", moved(AUGUST, JULY, -7000, (9000, 9000), point=SOUTH, sender="ZUID")).status_code == 201

    # Shipper One: 300 − 7,000 MJ at 0.01.
    assert tso.post(f"{API}/rsinfo/", {"month": "2026-08"}).status_code == 204
    assert tso.post(f"{API}/rsinfo/", {"month": "2026-08"}).status_code == 400
    ((issued,),) = sent("RSINFO", company=ONE, month=AUGUST)
    assert issued["months"][-2] == {"month": "2026-07", "delta": -6700, "price": "0.010000000", "amount": "-67.00"}
    assert (issued["to"], len(issued["months"]), amounts(tso, "2026-08")) == (ONE, 17, {ONE: "-67.00", TWO: "67.00"})
    assert ONE not in json.dumps(sent("RNINFO", company=TWO))
    assert [len(each["combinations"]) for file in sent("RNINFO", company=SUPPLIER) for each in file] == [2, 2, 1, 2]

    browser = world.portal("TSO")
    text = pages.text_of(browser.get("/market/reconciliation/").text)
    assert "2025-04 – 2026-08" in text and "pay 67.00 euro and receive 67.00 euro" in text
    book = CalamineWorkbook.from_filelike(io.BytesIO(browser.get("/market/reconciliation/xlsx/").content))
    assert book.get_sheet_by_name("Shippers").to_python()[1:] == [
        ["Shipper Two", TWO, 6700, 67, ""],
        ["Shipper One", ONE, -6700, "", 67],
    ]

    # A DSO sees its own share, and no RSINFO.
    noord, shipper = world.api("NOORD"), world.rows(tso, "market/parties", q=ONE)[0]["id"]
    assert amounts(noord, "2026-08") == {ONE: "3.00", TWO: "-3.00"}
    assert world.rows(noord, "market/rsinfo") == world.rows(noord, "market/messages", type="RSINFO") == []
    assert {row["network_point"] for row in world.rows(noord, "market/rninfo")} == {NORTH, EAST}
    page = f"/market/reconciliation/shippers/{shipper}/"
    own, whole = (pages.text_of(each.get(page).text) for each in (world.portal("NOORD"), browser))
    assert "3.00" in own and "67.00" not in own and "67.00" in whole and "000 No error" in whole
    assert [row for row in world.rows(noord, "audit", topic="reconciliation:202608") if "Shipper" in str(row)] == []

    def checked(**changes):
        return tso.post(f"{API}/rsinfo/check/", issued | changes, format="json").json()["return_code"]

    def july_as(**changes):
        return [*issued["months"][:-2], issued["months"][-2] | changes, issued["months"][-1]]

    assert [checked(), checked(months=None), checked(to=SUPPLIER), checked(to="X")] == ["000", "40G", "44G", "45G"]
    changes = ({"delta": 300}, {"price": "0.02"}, {"amount": "67.00"})
    assert [checked(months=july_as(**each)) for each in changes] == ["57G", "58G", "59G"]

    def uploaded(message):
        file = SimpleUploadedFile("rsinfo.json", as_file("rsinfo", [message]))
        return browser.post("/market/rsinfo/check/", {"file": file}, follow=True).text

    assert "would answer 000" in uploaded(issued)
    assert "59G: 2026-07: the amount is given as 1" in uploaded(issued | {"months": july_as(amount="1")})

    answer = {"from": ONE, "to": "TSO", "message_id": issued["message_id"], "return_code": "57G"}
    for wrong in ({"from": TWO}, {"return_code": "56G"}, {"message_id": "other"}):
        assert tso.post(f"{API}/rsinfo/confirm/", answer | wrong).status_code == 400
    assert noord.post(f"{API}/rsinfo/confirm/", answer).status_code == 403
    assert upload("NOORD", "rsconf.json", as_file("rsconf", [answer])).status_code == 400
    assert upload("TSO", "rsconf.json", as_file("rsconf", [answer])).status_code == 201
    assert browser.post("/market/rsinfo/confirm/", {"shipper": ONE, "return_code": "000"}).status_code == 302
    assert [row["return_code"] for row in world.rows(tso, "market/rsinfo", month="2026-08")] == ["000", None]
    assert checked(message_id="another") == "50G"
    with unscoped():
        entries = AuditEntry.objects.filter(subject_type=IssuedRsInfo._meta.label_lower, action="change").order_by("pk")
        assert [json.loads(each.changes)["return_code"] for each in entries] == [[None, "57G"], ["57G", "000"]]

    price = world.find(GasPrice, month=JULY).pk
    assert "went out in the RSINFO for 2026-07" in tso.patch(f"{API}/gas-prices/{price}/", {"price": "0.02"}).text
    assert tso.delete(f"{API}/gas-prices/{price}/").status_code == 400
    assert rsinfo.differing_rsinfo() == []
    GasPrice._base_manager.filter(month=AUGUST).update(price=1)
    assert rsinfo.differing_rsinfo() == ["The RSINFO for 2026-08 differs from the stored RNINFO and prices."]


def test_a_dso_sends_as_itself_and_for_its_own_points_only(tso):
    theirs, unknown = (send("NOORD", moved(AUGUST, JULY, 1, point=each)).text for each in (SOUTH, "200000000440000039"))
    assert "46G" in theirs and theirs.replace(SOUTH, "200000000440000039") == unknown
    assert send("NOORD", moved(AUGUST, JULY, 1, sender="ZUID")).json()["return_code"] == "45G"
    assert world.api("NOORD", "reader").post(f"{API}/rninfo/", {}, format="json").status_code == 403
    assert upload("NOORD", "a.csv", TABLE.replace("1400", "x")).json()["report"]["faults"][0]["row"] == 2
    assert sent("RNCONF")[-1][0]["return_code"] == "40G"
    assert "one DSO" in upload("TSO", "both.csv", TABLE.replace(EAST, SOUTH)).text
    assert (stored(), sent("RNINFO"), sent("RNCONF", party__code="ZUID")) == ([], [], [])
    assert upload("TSO", "noord.csv", TABLE).status_code == 201
    (row, _) = world.rows(world.api("NOORD"), "market/rninfo")
    assert tso.get(f"{API}/rninfo/{row['id']}/content/").json()["from"] == "NOORD"
    assert world.api("ZUID").get(f"{API}/rninfo/{row['id']}/content/").status_code == 404
    export = world.portal("NOORD").get(f"/market/rninfo/{row['id']}/", {"shipper": ONE, "export": "csv"}).text
    assert f"{NORTH},{ONE},{SUPPLIER},G1A,2026-07,1100,1400,300,1" in export and TWO not in export


def test_the_tso_keeps_its_tables_by_file_and_a_correction_lifts_60g(tso):
    new = "200000000440000039"
    tables = {
        "netwerkpunten": f"Netgebied;Naam;DNB;Actief vanaf\n{new};Nieuw;Net Noord;15/07/2026",
        "prijzen": "Maand;Prijs\n202608;0,011\n202609;0,012",
        "correcties": f"Netgebied;Maand;Reden\n{new};2026-07;Meter",
    }

    def load(party, **changes):
        return upload(party, "tables.zip", world.zipped(tables | changes)).json()

    assert load("NOORD")["status"] == "refused"
    faults = load("TSO", correcties=f"Netgebied;Maand;Reden\n{ONE};2026-07;Meter")["report"]["faults"]
    assert [(each["row"], each["column"]) for each in faults] == [(2, "Netgebied")]
    assert len(world.rows(tso, "market/network-points")) == 3
    report = load("TSO")["report"]
    assert (report["added"], report["changed"], load("TSO")["status"]) == (3, 1, "unchanged")

    point = world.find(NetworkPoint, ean=new)
    assert send("NOORD", rninfo(AUGUST, {A: {JULY: (1, 2)}})).json()["return_code"] == "60G"
    assert send("NOORD", rninfo(AUGUST, {A: {JULY: (1, 2)}}, new, active=point.period)).status_code == 201
    url = f"{API}/network-points/{point.pk}/"
    assert [tso.patch(url, {"dso": "ZUID"}).status_code, tso.delete(url).status_code] == [400, 400]
    assert world.api("NOORD").patch(url, {"name": "Mine"}).status_code == 403
    assert tso.patch(url, {"active_until": "2026-07-01"}).status_code == 400
    assert tso.patch(url, {"name": "Other"}).json()["name"] == "Other"


def test_what_is_missing_shows_and_is_reminded_of_until_the_process_is_off(tso):
    def reminders(day):
        with unscoped():
            return sorted((str(each.title), each.due, *map(str, each.notes)) for each in due_items(day))

    ended = world.find(NetworkPoint, ean=EAST).pk
    assert tso.patch(f"{API}/network-points/{ended}/", {"active_until": "2025-03-31"}).status_code == 200
    assert tso.delete(f"{API}/gas-prices/{world.find(GasPrice, month=JUNE).pk}/").status_code == 204
    send("NOORD", moved(AUGUST, JUNE, 1))
    missing = {row["month"]: row["missing"] for row in world.rows(tso, "market/reconciliation-months")}
    assert missing == {"2026-08": [SOUTH], "2026-07": [NORTH, EAST, SOUTH]}
    assert amounts(tso, "2026-08") == {ONE: None, TWO: None}
    whole, own = (world.portal(each).get("/market/reconciliation/").text for each in ("TSO", "NOORD"))
    assert SOUTH in whole and SOUTH not in own and "no gas price for: 2026-06" in own
    assert world.portal("TSO").get("/market/reconciliation/?month=x").status_code == 400

    # January: 4 to 8 and 11 to 15.
    to_zuid = ("Send the RNINFO for 2026-08", date(2027, 1, 14), one := "Network points without a message: 1.")
    assert reminders(date(2027, 1, 8)) == [to_zuid]
    to_tso = ("Make the RSINFO for 2026-08", date(2027, 1, 15), one, "There is no gas price for: 2026-06.")
    assert reminders(date(2027, 1, 15))[:2] == [to_tso, to_zuid]

    switch_on(Process.TOE)
    assert reminders(date(2027, 1, 15)) == []
    assert tso.get(f"{API}/rninfo/").status_code == world.portal("TSO").get("/market/gas-prices/").status_code == 404
    assert "“Reconciliation”, which is switched off" in upload("NOORD", "august.csv", TABLE).text
    with unscoped(), pytest.raises(Forbidden):
        commit(reference_data.save_price, None, {"month": JUNE, "price": 1})


def test_an_rninfos_preview_gives_its_totals_and_each_shippers_difference(tso):
    file = SimpleUploadedFile("rninfo.csv", TABLE.encode())
    report = world.api("NOORD").post("/api/v1/files/", {"file": file, "dry_run": True}, format="multipart").json()
    figures = {each["label"]: each["value"] for each in report["report"]["summary"]}
    assert (figures["Old energy (MJ)"], figures["New energy (MJ)"]) == ("2005", "2005")  # 1,100 + 900 + 5
    assert [figures[f"Difference for shipper {each} (MJ)"] for each in (ONE, TWO)] == ["300", "-300"]
