"""CLIENTSWITCH and PRODUCTIONSWITCH, and who holds a point when."""

from datetime import date

import pytest

from common.faults import Refused
from core.audit.models import AuditEntry
from core.parties.models import Party
from core.scope import unscoped
from core.writing import commit
from market.masterdata.models import Connection
from market.masterdata.queries import active_dsos, points_in
from market.masterdata.services import reference_data
from metering.models import AccessPoint
from metering.services.access_points import delete_access_point, save_access_point
from stations.models import Gos
from tests import world
from tests.market.masterdata.messages import (
    DECEMBER,
    GLN,
    NOBODY,
    NORTH,
    NOVEMBER,
    NOWHERE,
    OCTOBER,
    SOUTH,
    answers,
    as_user,
    codes,
    fault_tables,
    flat,
    keep,
    point,
    send,
    sent_to,
    switch,
    table,
    text_of,
)
from tests.market.masterdata.messages import ONE as SHIPPER
from tests.market.masterdata.messages import SHARED as GOS

A, B, C = map(point, range(3))


def held(month):
    with unscoped():
        dsos = dict(Party.objects.values_list("pk", "code"))
        return sorted((each.ean, dsos[each.dso_id], each.first.day, each.last.day) for each in points_in(month))


def clients(*lines, by="NOORD", **header):
    return send(flat("CLIENTSWITCH", lines, by, **header), by)


def test_a_message_is_the_whole_truth_and_without_one_the_last_day_carries_over(mia21):
    first = clients(switch(A, OCTOBER), switch(B, OCTOBER), switch(C, OCTOBER, date(2026, 10, 15)))
    assert (first.status, codes(first)) == ("loaded", [("2.1.1.4.1", 1), ("2.1.1.4.1", 2), ("2.1.1.4.1", 3)])
    assert held(date(2026, 9, 1)) == []
    assert held(NOVEMBER) == [(A, "NOORD", 1, 30), (B, "NOORD", 1, 30)]
    assert held(date(2027, 2, 1)) == [(A, "NOORD", 1, 28), (B, "NOORD", 1, 28)]

    assert codes(clients(switch(A, last=date(2026, 12, 10)), switch(A, date(2026, 12, 20), name="Tile works"))) == []
    assert held(DECEMBER) == [(A, "NOORD", 1, 10), (A, "NOORD", 20, 31)]
    assert held(NOVEMBER) == [(A, "NOORD", 1, 30), (B, "NOORD", 1, 30)]
    assert len(answers("NOORD")) == 1, "a sound message gets no answer"

    send(flat("PRODUCTIONSWITCH", [switch(point(9))]))
    clients(switch(B))
    assert held(DECEMBER) == [(B, "NOORD", 1, 31), (point(9), "NOORD", 1, 31)]
    stored = world.find(AccessPoint, ean=A)
    assert (stored.name, stored.dso.code, stored.gos.ean) == ("Tile works", "NOORD", GOS)

    with pytest.raises(Refused, match="Choose a later month"):
        keep(reference_data.end_all, {"dso": "NOORD", "subject": "production", "month": DECEMBER})
    keep(reference_data.end_all, {"dso": "NOORD", "subject": "production", "month": date(2027, 1, 1)})
    assert held(date(2027, 2, 1)) == [(B, "NOORD", 1, 28)]


def test_a_switch_has_its_own_codes_and_a_point_keeps_its_direction_until_the_tso_changes_it(mia21):
    clients(switch(A), switch(B))
    send(flat("PRODUCTIONSWITCH", [switch(C)]))
    keep(
        reference_data.save_connection, world.find(Connection, access_point__ean=B), {"closed_from": date(2026, 12, 11)}
    )
    assert (B, "NOORD", 1, 10) in held(DECEMBER)
    assert B not in [ean for ean, *_rest in held(date(2027, 1, 1))]

    others = [switch(point(3), shipper=NOBODY), switch(point(4), gos=NOWHERE), switch(point(5), gos=SOUTH)]
    file = clients(switch(A), switch(B), switch(C), *others, switch(point(6)).replace("{dso}", GLN["ZUID"]))
    expected = [("2.3.1", 7), ("2.1.2.5", 2), ("2.1.1.4", 3), ("2.1.2.1", 4), ("2.1.2.2", 5), ("2.1.3.2.1", 6)]
    assert sorted(codes(file)) == sorted(expected)
    assert held(DECEMBER) == [(A, "NOORD", 1, 31), (C, "NOORD", 1, 31)]
    assert codes(send(flat("PRODUCTIONSWITCH", [switch(C), switch(A)]))) == [("2.1.1.7", 2)]

    keep(reference_data.save_connection, world.find(Connection, access_point__ean=A), {"direction": "production"})
    assert codes(send(flat("PRODUCTIONSWITCH", [switch(A, date(2026, 12, 16))]))) == []
    with unscoped():
        assert sorted((each.first.day, each.is_production) for each in points_in(DECEMBER)) == [(1, False), (16, True)]


def test_in_mia_the_first_claim_stands_and_both_get_a_fault_that_names_no_one(mia21):
    clients(switch(A, name="Noord’s secret"), switch(B))
    late = flat("CLIENTSWITCH", [switch(A, date(2026, 12, 15), gos=SOUTH, name="Zuid mill")], "ZUID")
    refused = send(type(late)("zuid-december.txt", late.data), "ZUID")
    assert refused.status == "refused"
    assert held(DECEMBER) == [(A, "NOORD", 1, 31), (B, "NOORD", 1, 31)]
    assert answers("ZUID")[0][0] == ("Error", "2.3.2", "Line", "Body(Line 1)")
    assert answers("NOORD")[-1] == [("Warning", "2.3.3", "Nothing", "")]
    to_noord, to_zuid = (text_of(sent_to(party)[-1]) for party in ("NOORD", "ZUID"))
    assert f"{A} from 2026-12-15 to 2026-12-31" in to_noord
    assert not any(secret in to_noord.lower() for secret in ("zuid", GLN["ZUID"], SOUTH))
    assert not any(secret in to_zuid.lower() for secret in ("noord", GLN["NOORD"], B))

    clients(switch(A, last=date(2026, 12, 14)))
    assert send(late, "ZUID").status == "loaded", "a refused message is judged again"
    assert held(DECEMBER) == [(A, "NOORD", 1, 14), (A, "ZUID", 15, 31)]
    assert send(late, "ZUID").status == "unchanged"


def test_what_only_carries_over_gives_way_and_does_not_come_back(mia21):
    clients(switch(A, OCTOBER), switch(B, OCTOBER))
    assert codes(clients(switch(A, date(2026, 11, 10), date(2026, 11, 20)), by="ZUID"), "error") == []
    assert held(NOVEMBER) == [(A, "NOORD", 1, 9), (A, "ZUID", 10, 20), (B, "NOORD", 1, 30)]
    assert held(DECEMBER) == [(B, "NOORD", 1, 31)]
    with as_user("ZUID"):
        assert [each.ean for each in points_in(NOVEMBER)] == [A]


def test_in_mig6_the_last_claim_stands_and_the_other_is_told(mig6):
    def claim(first, last):
        return table(f"ean,direction,gos,shipper,first_day,last_day\n{A},offtake,{GOS},{SHIPPER},{first},{last}")

    whole = claim("2026-12-01", "2026-12-31")
    send(whole)
    send(claim("2026-12-10", "2026-12-20"), "ZUID")
    assert held(DECEMBER) == [(A, "NOORD", 1, 9), (A, "NOORD", 21, 31), (A, "ZUID", 10, 20)]
    assert [(row["level"], row["code"]) for row in fault_tables("NOORD")[-1]] == [("warning", "2.3.3")]
    assert "2.3.2" in [row["code"] for row in fault_tables("ZUID")[-1]]
    with as_user("NOORD", "spoc"):
        assert not AuditEntry.objects.filter(user_party_id=world.user("ZUID").party_id).exists()

    assert send(whole).status == "loaded", "a table bears no time, so the same bytes can take it back"
    assert held(DECEMBER) == [(A, "NOORD", 1, 31)]
    assert send(whole).status == "unchanged"


def test_a_declared_access_point_keeps_its_ean_and_stays(mia21):
    clients(switch(A))
    with as_user("NOORD"):
        for service, *values in ((save_access_point, {"ean": B}), (delete_access_point,)):
            with pytest.raises(Refused, match="The allocation uses this access point"):
                commit(service, AccessPoint.objects.get(), *values)
        assert commit(save_access_point, AccessPoint.objects.get(ean=A), {"name": "Other"}).row.name == "Other"


def test_a_dso_is_active_where_the_register_or_the_tso_says_so(mia21):
    clients(switch(A, OCTOBER, gos=NORTH))
    world.load({"changes": "station,from,dso\n2,2026-11-11,ZUID"})
    keep(reference_data.save_activity, None, {"dso": "NOORD", "gos": SOUTH, "first_day": date(2026, 12, 31)})
    with unscoped():
        names, codes_of = dict(Gos.objects.values_list("pk", "name")), dict(Party.objects.values_list("pk", "code"))
    found = [
        {names[gos]: sorted(codes_of[dso] for dso in dsos) for gos, dsos in active_dsos(month).items()}
        for month in (OCTOBER, NOVEMBER, DECEMBER)
    ]
    both = ["NOORD", "ZUID"]
    assert [(each["North"], each["South"]) for each in found] == [
        (["NOORD"], ["ZUID"]),
        (both, ["ZUID"]),
        (["ZUID"], both),
    ]
    assert held(NOVEMBER) == [(A, "NOORD", 1, 10)]
