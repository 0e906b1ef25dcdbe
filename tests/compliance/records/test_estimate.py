from tests import world
from tests.compliance.records.actions import check, page, swap
from tests.metering.storing import point, store
from tests.pages import text_of


def estimate(pk, party="NOORD"):
    response = world.api(party).get(f"/api/v1/series-checks/{pk}/estimate/")
    return response.json() if response.status_code == 200 else response.status_code


def test_the_energy_since_the_last_good_check_is_multiplied_by_the_deviation(fleet):
    """The example of docs/guide/record-work.md: gas days 21 to 30 October have 241 hours."""
    good, failed = check(date="2026-10-20"), check(date="2026-10-30", volume_b="8112")
    assert estimate(failed)["energy_in_doubt"] is None
    assert "cannot be estimated" in text_of(page(world.portal("NOORD"), "series-check", failed))

    store(point("101", "1"), "2026-10-01", "2026-11-30", KWH=30_000)
    store(point("101", "2"), "2026-10-01", "2026-10-29", KWH="-20000.5", status=1)
    found = estimate(failed)
    assert "after the passed check of 2026-10-20" in found.pop("method")
    # 241 × 30,000 + 217 × 20,000.5 = 11,570,108.5, and 1.4% of that is 161,981.519.
    assert found == {
        "first": "2026-10-21",
        "last": "2026-10-30",
        "hours": 241,
        "hours_with_data": 217,
        "validated": False,
        "energy": "11570108.5",
        "deviation_percent": "1.40",
        "energy_in_doubt": "161982",
    }
    for route, key in (("series-check", failed), ("station", "101")):
        text = text_of(page(world.portal("NOORD", "reader"), route, key))
        assert "Estimate of the energy in doubt: 161,982 kWh." in text and "Of the 241 hours, 217 have data" in text
    assert (estimate(good), estimate(failed, "ZUID")) == (404, 404)

    world.api("TSO").delete(f"/api/v1/series-checks/{good}/")
    assert estimate(failed)["first"] == "2026-02-02"


def test_without_a_good_check_the_period_starts_with_the_meter_or_else_with_the_data(fleet):
    swap("1", "NEW-1", "2026-11-28")
    swap("2", "NEW-2", "2026-11-30")
    store(point("101", "1"), "2026-11-01", "2026-12-01", KWH=1000)
    # 96,000 kWh × 1/30, where the 3.33% that is shown would give 3,197.
    found = estimate(check(volume_a="3000", volume_b="3100"))
    assert (found["first"], found["hours_with_data"], found["energy_in_doubt"]) == ("2026-11-28", 0, "3200")

    world.load({"meters": "station,line,serial,installed_on\n102,2,UNDATED,"})
    store(point("102", "2"), "2025-12-31", "2026-01-01", KWH=1000)
    found = estimate(check(station="102", volume_b="8800"))
    assert (found["first"], found["energy_in_doubt"]) == ("2025-12-31", "4800")
    assert "nothing is added" in found["method"]

    for line in "12":
        store(point("102", line), "2025-12-31", found["last"], KWH=1000)
    assert "nothing is added" not in estimate(check(station="102", volume_b="8900", reference="Again"))["method"]
