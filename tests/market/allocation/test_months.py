"""A whole month in each edition."""

import io
from datetime import date
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from common.faults import Forbidden, Refused, Stale
from core.scope import unscoped
from market.allocation import services, snapshots
from market.allocation.models import Allocation, Calculation
from market.allocation.packing import pack
from market.allocation.queries.infeed import infeed_of
from market.allocation.queries.results import results
from market.allocation.steps.machine import Event, Step
from market.processes import Edition
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import (
    MARCH,
    OCTOBER,
    allocate,
    decide,
    errors,
    feedback,
    fresh,
    got,
    refused,
    respond,
)
from tests.market.masterdata.messages import ONE, SHARED, TWO, as_user, flat, portfolio, send, sent_to

DSOS = ("NOORD", "ZUID")
MONTHS = "/api/v1/market/allocation-months"


@pytest.mark.slow
def test_march_runs_to_a_closed_allocation_under_mia21(empty, clock):
    worked.set_up(Edition.MIA21)
    assert send(flat("PORTFOLIO", [portfolio(MARCH)])).status == "loaded"
    assert errors(allocate("NOORD", MARCH, (0, 1))) == ["2.2.5"]
    month = worked.opened(MARCH, Edition.MIA21)
    assert refused(month, lambda: allocate("NOORD", MARCH, (0, 2))) == ["2.7"]

    with as_user("TSO"), pytest.raises(Refused, match="S31 lacks a standard or a real value in 743 hours"):
        services.send_kcf(MARCH)
    assert send(worked.profiles(MARCH), "TSO").status == "loaded"
    worked.load_infeed(MARCH)
    with as_user("TSO"):
        services.send_kcf(MARCH)
        services.send_kcfd(date(2026, 3, 28))
        services.send_infeed(month)
    (kcf,), (kcfd,), (infeed,) = (got("ZUID", type) for type in ("KCF", "KCFD", "INFEED-GCV"))
    assert (len(kcf), kcf[2].profile, kcf[2].factors[:2]) == (93, "S41", (10_000_000, 125_000_000))
    assert [len(line.factors) for line in kcfd] == [23] * 3
    # 372 hours of 650 and 371 of 530.
    assert (sum(sum(line.energy) for line in infeed), {line.status for line in infeed}) == (438_430, {3})

    assert allocate("NOORD", MARCH, (1, 0)).status == "loaded"
    assert not got("NOORD", "BROADCAST")
    clock.shift(60)
    assert refused(month, lambda: allocate("NOORD", MARCH, (1, 0))) == ["2.5.1"]
    answer = got("NOORD", "FAULTMESSAGE")[-1]
    assert [(line.level, line.code, line.refused) for line in answer] == [("Error", "2.5.1", "Message")]
    assert allocate("ZUID", MARCH, (3, 0)).status == "loaded"
    # 500 × 743 = 371,500 allocated, of 438,430 + 50 × 743 = 475,580.
    (lines,) = got("ZUID", "ICFDAI")
    assert {(x.grf_version, x.icfdai_version, x.icf, x.dai, x.allocation_version) for x in lines} == {
        (0, 1, Decimal("0.78115144"), 104_080, (3, 0))
    }
    assert [(x.shipper, x.profile, x.direction, x.total_dso, x.total_shipper) for x in lines] == [
        (ONE, "S30", "E12-E17", 0, 74_300),
        (ONE, "S30", "E12-E18", 0, 37_150),
        (ONE, "S41", "E12-E17", 0, 222_900),
        (TWO, "S31", "E12-E17", 74_300, 74_300),
    ]

    assert refused(month, lambda: feedback("NOORD", MARCH, "AcceptAlloc", 0, 1)) == ["2.6"]
    assert refused(month, lambda: feedback("NOORD", MARCH, "RecalculateGRF", 0, 2)) == ["2.5.3"]
    assert feedback("NOORD", MARCH, "RecalculateGRF", 0, 1).status == "loaded"
    (grf,) = got("NOORD", "GRF")
    assert [factor for line in grf for factor in line.factors] == ([150_000_000, 120_000_000] * 372)[:743]
    assert {(line.grf_version, line.allocation_version) for line in grf} == {(1, (1, 0))}
    assert refused(month, lambda: allocate("ZUID", MARCH, (4, 0))) == ["2.5.2"]

    for dso in DSOS:
        allocate(dso, MARCH, (4, 0), grf=1)
    assert {(x.grf_version, x.icfdai_version, x.icf, x.dai) for x in got("NOORD", "ICFDAI")[-1]} == {(1, 1, 1, 0)}
    feedback("NOORD", MARCH, "AcceptAlloc", 1, 1)
    respond("ZUID", month, Event.ACCEPT_ALLOC)
    decide(month, Event.CONFIRM_ACCEPT)
    assert refused(month, lambda: allocate("ZUID", MARCH, (5, 0), grf=1)) == ["2.7.2"]
    feedback("ZUID", MARCH, "CloseAlloc", 1)
    assert refused(month, lambda: allocate("ZUID", MARCH, (5, 1), grf=1)) == ["2.7.3"]
    respond("NOORD", month, Event.CLOSE_ALLOC)
    closed = decide(month, Event.CONFIRM_CLOSE)
    assert (closed.step, closed.icf, closed.dai) == (Step.CLOSED, 1, 0)
    assert refused(month, lambda: allocate("ZUID", MARCH, (5, 2), grf=1)) == ["2.7.4"]
    assert refused(month, lambda: feedback("ZUID", MARCH, "CancelAccept", 1)) == ["2.2.2"]
    assert errors(send(flat("PORTFOLIO", [portfolio(MARCH, volume="5,00")]))) == ["2.2.2.2"]
    for dso in DSOS:
        assert [(x.grf_version, x.received, x.state) for (x,) in got(dso, "BROADCAST")] == [
            (0, "FLXALL", "All Allocations Received"),
            (0, "FEEDBACK", "New GRF Requested"),
            (1, "FLXALL", "All Allocations Received"),
            (1, "FEEDBACK", "All AcceptAlloc Received"),
            (1, "FEEDBACK", "Accepted"),
            (1, "FEEDBACK", "All CloseAlloc Received"),
            (1, "FEEDBACK", "Closed"),
        ]
    assert {each.topic for each in sent_to("ZUID") if "KCF" not in each.type} == {f"allocation:{month.pk}"}

    # The metering data change afterwards: 80 kWh more in each hour.
    worked.load_infeed(MARCH, first_station=480)
    services.compare_infeeds()
    assert fresh(month).infeed_changed_on == world.TODAY
    with unscoped():
        final = Calculation.objects.get(final_as="1.1")
        again = snapshots.reproduce(final)
        assert (again.icf, again.dai, again.consumption[:2]) == (10**8, 0, [70_000, 58_000])
        assert list(snapshots.irreproducible()) == []
    # (730 + 50 - 100) / 400 and (610 + 50 - 100) / 400, by way of the last GRF.
    assert decide(month, Event.REOPEN).infeed_changed_on is None
    assert got("ZUID", "GRF")[-1][0].factors[:2] == (170_000_000, 140_000_000)

    with unscoped():
        one, other = Allocation.objects.filter(number="4.0").order_by("pk")
        Allocation.objects.filter(pk=other.pk).update(
            packed=pack([[ONE, *key[1:], x] for key, x in other.series.items()])
        )
        assert [line.split(" does")[0] for line in snapshots.irreproducible()] == [
            "The allocation Shared 2026-03 ICF-DAI 1.1",
            "The allocation Shared 2026-03 GRF 2",
        ]
        Allocation.objects.filter(pk=one.pk).update(packed=b"damaged")
        assert not snapshots.is_reproducible(final)


def test_october_runs_to_a_published_allocation_and_a_rerun_under_mig6(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(OCTOBER, Edition.MIG6)
    worked.opened(MARCH, Edition.MIA21)  # October keeps its edition
    noord, zuid, tso = map(world.api, (*DSOS, "TSO"))
    own = f"{MONTHS}/{month.pk}"

    def table(dso, version, factors=worked.FACTORS):
        return send(worked.as_table(worked.table_lines(dso, OCTOBER, version, factors)), dso)

    def as_json(version):
        return zuid.post(
            "/api/v1/market/allocation/allocations/", {"lines": worked.table_lines("ZUID", OCTOBER, version)}
        )

    def notification(dso, version, agreed="ja"):
        return send(worked.as_table([{"GOS": SHARED, "Maand": "2026-10", "Versie": version, "Akkoord": agreed}]), dso)

    assert refused(month, lambda: allocate("NOORD", OCTOBER, (1, 0))) == ["2.2.5"]
    assert refused(month, lambda: table("NOORD", "1.0.0.0")) == ["2.5.1"]
    assert [(x["code"], x["refuses"], x["row"], x["column"]) for x in got("NOORD", "FAULTS")[-1]] == [
        ("2.5.1", "message", "2", "version")
    ]
    worked.load_infeed(OCTOBER)
    table("NOORD", "0.1.0.0", factors=(1, 1))
    assert as_json("0.1.0.0").status_code == 201
    # NOORD left out the residue: 373 × 150 + 372 × 60 = 78,270 of 373 × 700 + 372 × 580 = 476,860.
    (line,) = got("ZUID", "ICF-DAI")[0]
    assert (line["icf"], line["dai"], line["shipper"], line["energy"]) == ("0.83586378", "-78270.00", TWO, "100590.00")
    assert "check of the clearing house" in line["status"]

    assert noord.post(f"{own}/decision/", {"decision": "accept"}).status_code == 403
    assert tso.post(f"{own}/decision/", {"decision": "reject"}).json().keys() == {"reason"}
    assert tso.post(f"{own}/decision/", {"decision": "accept", "turn": 1}).status_code == 409
    assert tso.get(f"{own}/actions/").json() == {"actions": ["accept", "reject"]}
    assert tso.post(f"{own}/decision/", {"decision": "reject", "reason": "=Too little"}).json()["step"] == "allocation"
    assert got("NOORD", "DECISION")[0][0]["reason"] == "'=Too little"

    table("NOORD", "0.2.0.0")
    assert [wait["party"] for wait in noord.get(f"{own}/").json()["waits"]] == ["others"]
    assert [wait["party"] for wait in tso.get(f"{own}/").json()["waits"]] == ["ZUID"]
    assert as_json("0.1.0.0").json()["outcome"] == "unchanged"
    as_json("0.2.0.0")
    assert refused(month, lambda: notification("NOORD", "0.2.0.0")) == ["2.6"]
    decide(month, Event.ACCEPT)
    assert refused(month, lambda: notification("NOORD", "0.1.0.0")) == ["2.5.1"]
    assert notification("NOORD", "0.2.0.0").status == "loaded"
    assert tso.post(f"{own}/answer/", {"answer": "agree"}).status_code == 403
    assert world.api("ZUID", "reader").post(f"{own}/answer/", {"answer": "agree"}).status_code == 403
    published = zuid.post(f"{own}/answer/", {"answer": "agree"}).json()
    assert [published[name] for name in ("step", "icf", "dai", "waits")] == ["published", "1.00000000", "0.00", []]
    assert refused(month, lambda: table("NOORD", "1.1.0.0")) == ["2.7.4"]

    whole, part = (client.get(f"{own}/results/").json() for client in (tso, zuid))
    assert whole["hours"] == part["hours"]
    assert (len(whole["hours"]), {hour["difference"] for hour in whole["hours"]}) == (745, {"0.00"})
    assert [hour["start"] for hour in whole["hours"] if hour["gas_day"] == "2026-10-24"][20:22] == [
        "2026-10-25T02:00:00+02:00",
        "2026-10-25T02:00:00+01:00",
    ]
    assert [each["dso"] for each in whole["series"]] == ["NOORD"] * 3 + ["ZUID"]
    assert [(x["dso"], x["all_dsos"], x["values"][:2]) for x in part["series"]] == [
        ("ZUID", None, ["150.00", "120.00"])
    ]
    versions = zuid.get(f"{own}/versions/").json()
    assert [(each["number"], each["final_as"]) for each in versions["calculations"]] == [("2", "1.0.0.0"), ("1", None)]
    first = zuid.get(f"{own}/results/", {"calculation": versions["calculations"][1]["id"]}).json()
    assert first["hours"][0]["difference"] == "-150.00"

    book = CalamineWorkbook.from_filelike(io.BytesIO(zuid.get(f"{own}/workbook/").content))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert (len(sheets["Allocations by hour"]), sheets["Allocations by hour"][1][3:]) == (746, [150])
    trail = world.rows(world.api("ZUID", "spoc"), "audit", topic=f"allocation:{month.pk}")
    assert {"allocation.allocation", "allocation.seat"} == {each["type"] for each in trail}
    seen = [sheets, versions, part, published, trail, world.rows(zuid, "market/messages"), got("ZUID", "ICF-DAI")]
    assert "noord" not in str(seen).lower()
    assert ONE not in str(seen)
    moves = world.rows(tso, "audit", topic=f"allocation:{month.pk}", type="allocation.gosmonth")
    assert (moves[0]["party"], moves[0]["changes"]["step"]) == ("Net Zuid", ["notification", "published"])

    decide(month, Event.RERUN)
    table("NOORD", "1.1.0.0")
    as_json("1.1.0.0")
    decide(month, Event.ACCEPT)
    for dso in DSOS:
        notification(dso, "2.0.0.0")
    assert [(x["decision"], x["published_as"]) for (x,) in got("ZUID", "DECISION")] == [
        ("rejected", ""),
        ("accepted", ""),
        ("published", "1.0.0.0"),
        ("re-run", ""),
        ("accepted", ""),
        ("published", "2.0.0.0"),
    ]


@pytest.mark.slow
def test_nothing_is_calculated_from_a_missing_or_unvalidated_hour(empty, clock):
    worked.set_up(Edition.MIA21)
    month, gap = worked.opened(MARCH, Edition.MIA21), [("73", date(2026, 3, 28))]
    send(worked.profiles(MARCH), "TSO")
    with as_user("TSO"):
        services.send_kcf(MARCH)
    worked.load_infeed(MARCH, status=1, without=gap)
    worked.load_infeed(MARCH, by="ZUID")  # a DSO's copy does not count
    for dso in DSOS:
        allocate(dso, MARCH, (1, 0))
    services.advance_months()
    assert (fresh(month).step, got("NOORD", "ICFDAI")) == (Step.ICF_DAI, [])
    assert world.api("NOORD").get(f"{MONTHS}/{month.pk}/infeed/").json()["shortcomings"] == [
        "Hours without infeed: 23, from gas day 2026-03-28 on.",
        "Hours not validated: 720, from gas day 2026-03-01 on.",
    ]
    with as_user("TSO"):
        assert [hour["infeed"] for hour in results(month).hours()][647:649] == [530, None]
        with pytest.raises(Refused, match="Hours without infeed: 23"):
            services.send_infeed(month)
        services.send_provisional_infeed(MARCH)
    (lines,) = got("ZUID", "INFEED-GCV")
    assert [line.status for line in lines] == ([0] * 8 + [1] * 20) * 2

    clock.shift(60)
    worked.load_infeed(MARCH)
    services.advance_months()
    assert (fresh(month).step, fresh(month).icf) == (Step.FEEDBACK, Decimal("0.78115144"))

    world.load({"meters": "station,line,serial,installed_on\n1,2,M-NEW,2026-03-31"})
    assert len(infeed_of(month).missing) == 24
    assert respond("ZUID", month, Event.RECALCULATE_GRF).step == Step.GRF
    assert refused(month, lambda: allocate("NOORD", MARCH, (2, 0))) == ["2.7.1"]
    with pytest.raises(Refused, match="not possible at this step"):
        respond("ZUID", month, Event.RECALCULATE_GRF)
    with as_user("ZUID"), pytest.raises(Stale):
        services.respond(month, Event.ACCEPT_ALLOC, turn=1)
    with as_user("ZUID"), pytest.raises(Forbidden):
        services.send_kcf(MARCH)
