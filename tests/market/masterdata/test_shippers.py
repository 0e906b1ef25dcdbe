"""Valid shippers, their workbook, and the reminders."""

from datetime import date

import pytest

from common.faults import Forbidden, Refused
from core.exchange import originals
from core.exchange.reports import faults_of
from core.notifications.due import items_on
from core.scope import unscoped
from core.writing import commit
from formats.mia.shippers.reading import read_shippers
from formats.tables.sources import InputFile
from market.masterdata.models import Validity
from market.masterdata.periods import Period
from market.masterdata.queries import Lapses
from market.masterdata.services import reference_data, shippers
from market.models import Participant
from market.processes import Process
from market.switches import edition
from stations.models import Gos
from tests import world
from tests.market.masterdata.messages import (
    DECEMBER,
    NOBODY,
    NORTH,
    NOVEMBER,
    NOWHERE,
    ONE,
    SHARED,
    SOUTH,
    TWO,
    as_user,
    flat,
    keep,
    point,
    portfolio,
    send,
    sent_to,
    switch,
    table,
)
from tests.market.switching import switch_on

WORKBOOK = f"""ARS Shipper Combinations
    Period: 01/11/2026 - 30/11/2026
    Ars Ean,Ars Name,Shipper Ean,Shipper Name,Start Date,End Date
    {SHARED},Shared,{ONE},One,01/11/2026,30/11/2026
    {SOUTH},South,{NOBODY},Newcomer,16/11/2026,30/11/2026
    {NOWHERE},Elsewhere,{ONE},One,01/11/2026,30/11/2026"""


def valid_shippers(month, gos_id):
    days, lapses = Period.of_month(month), Lapses(edition())
    valid = {each.pk: days.without(lapses.of(each.pk, gos_id, days)) for each in Participant.objects.all()}
    return {pk: periods for pk, periods in valid.items() if periods}


def valid(month, ean):
    with unscoped():
        names, found = (
            dict(Participant.objects.values_list("pk", "name")),
            valid_shippers(month, Gos.objects.get(ean=ean).pk),
        )
    return {names[pk]: [(each.first.day, each.last.day) for each in periods] for pk, periods in found.items()}


def published(party):
    message = sent_to(party)[-1]
    found = read_shippers(InputFile(message.name, originals.read(message.sha256)))
    return found.type, found.month, [(each.gos, each.shipper, each.first_day.day) for each in found.records]


def test_the_workbook_is_the_whole_truth_for_its_month_and_each_dso_gets_its_own_gos(mia21):
    assert send(table(WORKBOOK)).status == "refused"
    file = send(table(WORKBOOK), "TSO")
    assert (file.status, [(fault.level, fault.place.row) for fault in faults_of(file.report)]) == (
        "loaded",
        [("warning", 6)],
    )
    assert [valid(NOVEMBER, gos) for gos in (SHARED, NORTH, SOUTH)] == [
        {"Shipper One": [(1, 30)]},
        {},
        {"Newcomer": [(16, 30)]},
    ]
    assert valid(DECEMBER, NORTH) == valid(date(2026, 10, 1), SOUTH) == {"Shipper One": [(1, 31)]}
    assert send(table(WORKBOOK), "TSO").status == "unchanged"

    keep(shippers.publish, NOVEMBER)
    assert published("NOORD") == ("mia/ARS-SHIPPER-COMBINATIONS", NOVEMBER, [(SHARED, ONE, 1)])
    assert published("ZUID")[2] == [(SHARED, ONE, 1), (SOUTH, NOBODY, 16)]
    assert NOBODY not in [row["shipper"] for row in world.rows(world.api("NOORD"), "market/valid-shippers")]
    with pytest.raises(Refused, match="no shipper is valid"):
        keep(shippers.publish, date(2025, 1, 1))


def test_in_mig6_a_shipper_is_valid_on_all_gos(mig6):
    send(table(WORKBOOK), "TSO")
    assert valid(NOVEMBER, NORTH) == {"Shipper One": [(1, 30)], "Newcomer": [(16, 30)]}
    assert world.find(Validity, shipper__gln=ONE).last_day is None
    keep(shippers.publish, NOVEMBER)
    assert published("NOORD") == published("ZUID") == ("mia/VALID-SHIPPERS", NOVEMBER, [("", NOBODY, 16), ("", ONE, 1)])
    with pytest.raises(Refused, match="valid on all GOS"):
        keep(reference_data.save_validity, None, {"shipper": TWO, "gos": NORTH, "first_day": DECEMBER})


def test_only_the_tso_keeps_periods_and_only_sound_ones(mia21):
    browser, typed = world.portal("TSO"), {"shipper": TWO, "gos": NORTH, "first_day": "2026-12-10"}
    assert "cannot end before" in browser.post("/market/valid-shippers/add/", typed | {"last_day": "2026-12-09"}).text
    assert browser.post("/market/valid-shippers/add/", typed).status_code == 302
    assert "some of these days already" in browser.post("/market/valid-shippers/add/", typed).text
    assert valid(DECEMBER, NORTH)["Shipper Two"] == [(10, 31)]
    client, row = world.api("TSO"), f"/api/v1/market/valid-shippers/{world.find(Validity, shipper__gln=TWO).pk}/"
    assert client.patch(row, {"last_day": "2026-12-20"}).json()["last_day"] == "2026-12-20"
    assert [
        client.patch(row, {name: value}).status_code for name, value in (("shipper", NOBODY), ("gos", NOWHERE))
    ] == [400] * 2
    assert [world.api("NOORD").delete(row).status_code, client.delete(row).status_code] == [403, 204]

    with as_user("NOORD"), pytest.raises(Forbidden):
        commit(reference_data.save_activity, None, {"dso": "NOORD", "gos": NORTH, "first_day": DECEMBER})
    switch_on(Process.TOE)
    with pytest.raises(Forbidden, match="switched off"):
        keep(shippers.publish, DECEMBER)


def test_those_who_take_part_are_reminded(mia21):
    for party in ("TSO", "NOORD", "ZUID"):
        world.user(party, "spoc")

    def due(day):
        with unscoped():
            own = [each for each in items_on(day) if each.key.startswith(("master-data", "valid-shippers"))]
        return [(str(each.title), each.due, len(each.notes), [to.email for to in each.recipients]) for each in own]

    send(flat("PORTFOLIO", [portfolio()]))
    send(flat("CLIENTSWITCH", [switch(point(1))]))
    # December 2026 starts on a Tuesday, and ends on a Thursday.
    assert due(DECEMBER) == [("Publish the valid shippers of 2026-11", date(2026, 12, 3), 0, ["spoc@tso.example"])]
    keep(shippers.publish, NOVEMBER)
    assert due(date(2026, 12, 21)) == []
    asked = "Net Noord: Master data of 2027-01", date(2026, 12, 29)
    assert due(date(2026, 12, 22)) == [(*asked, 2, ["spoc@noord.example"])]
    send(flat("PORTFOLIO", [portfolio(date(2027, 1, 1))]))
    assert due(date(2026, 12, 30)) == [(*asked, 1, ["spoc@noord.example", "spoc@tso.example"])]
    switch_on(Process.TOE)
    assert due(date(2026, 12, 30)) == []


def test_the_first_screen_has_the_same_deadlines_until_they_are_met(mia21):
    def asked(party):
        items = world.api(party).get("/api/v1/needs-me/").json()["items"]
        own = [each for each in items if each["kind"] in ("master_data", "valid_shippers")]
        assert all(world.portal(party).get(each["page"]).status_code == 200 for each in own)
        return [(each["what"], each["by"]) for each in own]

    send(flat("PORTFOLIO", [portfolio()]))
    assert asked("TSO") == [("Publish the valid shippers of 2026-11", "2026-12-03")]
    assert (asked("NOORD"), asked("ZUID")) == ([("Send the master data of 2027-01", "2026-12-29")], [])
    keep(shippers.publish, NOVEMBER)
    send(flat("PORTFOLIO", [portfolio(date(2027, 1, 1))]))
    assert asked("TSO") == asked("NOORD") == []
