"""Control lines that differ, shippers that have lapsed since, and months that are not run."""

from dataclasses import replace
from datetime import date

import pytest

from common.faults import Refused
from core.exchange.reports import faults_of
from market.allocation import services
from market.allocation.findings import findings
from market.allocation.models import Allocation, Calculation
from market.allocation.steps.machine import Event, Step
from market.masterdata.checks import closed_goses
from market.masterdata.models import Validity
from market.masterdata.services import reference_data
from market.processes import Edition
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH, OCTOBER, decide, fresh, got, refused, respond
from tests.market.masterdata.messages import TWO, as_user, keep, send


def seen_by(party, month):
    with as_user(party):
        return list(map(str, findings(month)))


def allocate_table(dso, version="0.1.0.0"):
    return send(worked.as_table(worked.table_lines(dso, OCTOBER, version)), dso)


@pytest.mark.slow
def test_s88_is_compared_with_the_grf_and_s98_with_the_sum(empty):
    """With 401 kWh at the first station, the GRF is 601 / 400 = 1.5025 and 481 / 400 = 1.2025 by turns."""
    worked.set_up(Edition.MIA21)
    month = worked.opened(MARCH, Edition.MIA21)
    worked.load_infeed(MARCH, first_station=401)
    send(worked.profiles(MARCH), "TSO")
    with as_user("TSO"):
        services.send_kcf(MARCH)

    def differences(version, grf, factors, totals, production=5_000):
        lines = worked.allocation_records("NOORD", MARCH, version, grf)
        first = replace(lines[0], category=None)
        controls = [
            replace(first, profile="S88", values=factors * 12),
            replace(first, profile="S98", values=totals * 12),
            replace(first, profile="S98", direction="E12-E18", values=[production] * 24),
        ]
        file = send(worked.flat("ALLOCATION", "NOORD", controls + lines))
        assert file.status == "loaded"
        return [(x.level, x.code, x.place.row - 8, x.place.column, str(x.message)) for x in faults_of(file.report)]

    assert differences((1, 0), 0, [10**8] * 2, [40_000] * 2) == []
    worked.allocate("ZUID", MARCH, (1, 0))
    respond("ZUID", month, Event.RECALCULATE_GRF)
    # Metered 100, and profiled 300 x 1.5 and 300 x 1.2. Two terms may be a hundredth off their rounded sum.
    assert differences((2, 0), 1, [150_250_000, 120_250_000], [55_000, 46_000]) == []
    assert differences((2, 1), 1, [150_000_000, 120_300_000], [55_001, 45_999]) == []
    assert (got("NOORD", "FAULTMESSAGE"), seen_by("TSO", month)) == ([], [])

    assert differences((2, 2), 1, [150_250_000, 121_000_000], [55_002, 46_000], production=5_001) == [
        ("warning", "2", 1, "VALUE02", "S88 gives 1.21000000, but the GRF is 1.20250000."),
        ("warning", "2", 2, "VALUE01", "S98 gives 550.02 kWh, but the shipper’s other lines add up to 550.00 kWh."),
        ("warning", "2", 3, "VALUE01", "S98 gives 50.01 kWh, but the shipper’s other lines add up to 50.00 kWh."),
    ]
    assert [(each.level, each.refused) for each in got("NOORD", "FAULTMESSAGE")[0]] == [("Warning", "Nothing")] * 3
    assert {key.segment for key in world.find(Allocation, number="2.2").series} == {"S30", "S41"}
    (notice,) = seen_by("TSO", month)
    assert notice.startswith("Allocation 2.2 of NOORD") and notice.endswith(": 3.")
    assert (seen_by("NOORD", month), seen_by("ZUID", month)) == ([notice], [])
    assert notice in world.portal("NOORD").get(f"/market/allocation/{month.pk}/").text
    versions = world.api("NOORD").get(f"/api/v1/market/allocation-months/{month.pk}/versions/").json()
    assert (versions["findings"], [x["differing_lines"] for x in versions["allocations"]]) == ([notice], [3, 0, 0, 0])


def test_a_month_is_not_accepted_or_published_with_energy_for_a_shipper_that_has_lapsed_since(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(OCTOBER, Edition.MIG6)
    worked.load_infeed(OCTOBER)
    allocate_table("NOORD")
    allocate_table("ZUID")

    def end(last):
        keep(reference_data.save_validity, world.find(Validity, shipper__gln=TWO), {"last_day": last})

    end(date(2026, 10, 30))
    with pytest.raises(Refused, match=f"ZUID gives energy to shipper {TWO}, which is not valid on 2026-10-31"):
        decide(month, Event.ACCEPT)
    end(date(2026, 10, 31))
    decide(month, Event.ACCEPT)
    respond("ZUID", month, Event.AGREE)
    end(date(2026, 10, 30))
    with pytest.raises(Refused, match="Another DSO’s allocation") as refusal:
        respond("NOORD", month, Event.AGREE)
    assert TWO not in str(refusal.value) and fresh(month).step == Step.NOTIFICATION
    assert respond("NOORD", month, Event.DISAGREE).step == Step.ALLOCATION


@pytest.mark.slow
def test_a_month_that_is_not_run_waits_for_nobody_until_a_rerun(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(OCTOBER, Edition.MIG6)
    route, no_run = f"/api/v1/market/allocation-months/{month.pk}/", {"decision": "no_run", "reason": "Asked by mail"}
    assert world.api("NOORD").post(f"{route}decision/", no_run).status_code == 403
    assert "reason" in world.api("TSO").post(f"{route}decision/", {"decision": "no_run"}).text
    assert "NoRun" in world.portal("TSO").get(f"/market/allocation/{month.pk}/").text
    answer = world.api("TSO").post(f"{route}decision/", no_run).json()
    assert (answer["step"], answer["waits"], answer["publications"]) == ("no_run", [], 0)
    for dso in ("NOORD", "ZUID"):
        assert [(x["decision"], x["reason"]) for (x,) in got(dso, "DECISION")] == [("no run", "Asked by mail")]
    assert "Not run" in world.portal("TSO").get("/audit/", {"topic": month.audit_topic}).text
    assert refused(month, lambda: allocate_table("NOORD")) == ["2.7.4"]
    board = world.portal("NOORD").get("/market/allocation/").text.split("<tbody")[1]
    assert "Not run" in board and "Done" not in board
    assert closed_goses(OCTOBER) == set(), "its master data can still be corrected"

    decide(month, Event.RERUN)
    worked.load_infeed(OCTOBER)
    allocate_table("NOORD")
    allocate_table("ZUID")
    decide(month, Event.REJECT, "Again")
    with pytest.raises(Refused, match="has been run"):
        decide(month, Event.NO_RUN, "Too late")
    assert world.find(Calculation).final_at is None


def test_mia21_has_no_norun(empty):
    worked.set_up(Edition.MIA21)
    with pytest.raises(Refused, match="not possible at this step"):
        decide(worked.opened(MARCH, Edition.MIA21), Event.NO_RUN, "Asked by mail")
