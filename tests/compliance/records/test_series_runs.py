import json
from threading import Barrier

import pytest
from django.urls import reverse

from compliance.services import runs
from metering.review import catch_up
from tests import world
from tests.compliance.records.actions import check, page, post, refused, rows
from tests.core.exchange.test_concurrency import in_threads
from tests.metering.storing import point, store
from tests.pages import table_rows, text_of
from tests.stations.actions import Form


def in_series(first, second, hours=4, day="2026-12-01", station="101", **origin):
    """From 08:00 on. The values are a line's half of an hour's volume."""
    for line, half in (("1", first), ("2", second)):
        weights = [1, 1] + ["0.5"] * hours
        store(point(station, line), day, D90=[5, 5] + [half] * hours, WEIGHT=weights, **origin)
    catch_up()
    return rows("series-runs", station=station, state="offered,changed,recorded,dismissed")[0]


def test_a_run_counts_once_the_tso_confirms_it_and_is_offered_again_if_its_check_is_voided(fleet):
    tso, noord, api = world.portal("TSO"), world.portal("NOORD"), world.api("TSO")
    before = world.due(api, "101")
    run = in_series(1000, 1014, status=1, by_tso=False)
    assert world.due(api, "101") == before
    (listed,) = table_rows(page(noord, "series-runs"))
    assert listed == [
        *("1 Dec 2026, 08:00 Hours: 4", "101"),
        *("N-1 Line 1 Volume A (m³(n)): 8,000", "N-2 Line 2 Volume B (m³(n)): 8,112", "1.40 Failed"),
        "Waiting The data is not validated yet. The data came in a DSO’s file.",
    ]
    for route in ("dashboard", "series-checks"):
        assert "Series runs for the TSO to confirm: 1" in text_of(page(tso, route))
        assert "to confirm: 1" not in text_of(page(world.portal("ZUID"), route))
    assert "a series run that waits for a decision" in page(tso, "station", "101").text
    assert table_rows(page(tso, "station-metering", "101"), "Series runs")[0][-1] == "Confirm Dismiss"
    assert "The data came in a DSO’s file." in tso.get(reverse("series-runs"), {"export": "csv"}).content.decode()
    assert rows("series-runs", "ZUID") == []
    assert refused("NOORD", "post", f"series-runs/{run['id']}/confirm/")[0] == 403
    assert refused("ZUID", "post", f"series-runs/{run['id']}/confirm/")[0] == 404
    assert noord.get(reverse("series-run-confirm", args=[run["id"]])).status_code == 403

    form, colleague = (Form(tso, "series-run-confirm", run["id"]) for _ in range(2))
    form.save(attended="Both parties")
    assert "has a check on record already" in colleague.refused(409, reference="Another")["__all__"]
    (made,) = rows("series-checks", date="2026-12-01")
    assert [made[name] for name in ("volume_a", "volume_b", "verdict", "started_at", "ended_at", "reference")] == [
        *("8000", "8112", "fail", "2026-12-01T08:00:00+01:00", "2026-12-01T12:00:00+01:00"),
        "Run of 2026-12-01 08:00",
    ]
    assert world.due(api, "101")["corrective", "N-1"] == "2027-03-01"
    assert rows("series-runs") == []

    api.delete(f"/api/v1/series-checks/{made['id']}/")
    assert [each["state"] for each in rows("series-runs")] == ["offered"]
    assert post("TSO", f"series-runs/{run['id']}/confirm")["series_check"] not in (None, made["id"])


def test_later_data_that_changes_a_confirmed_run_is_told(fleet):
    tso = world.portal("TSO")
    opened = Form(tso, "series-run-confirm", in_series(1000, 1001, hours=3)["id"])
    run = in_series(1000, 1001)
    opened.refused(409)
    pk = post("TSO", f"series-runs/{run['id']}/confirm", {"reference": "R-1"})["series_check"]
    assert in_series(1000, 1001)["state"] == "recorded"

    assert in_series(1000, 1020, hours=5)["state"] == "changed"
    text = text_of(page(tso, "series-check", pk))
    assert "it now gives 10,000 and 10,200 m³(n)" in text and "2.00% apart, which is not the verdict on record" in text
    assert "later data has changed: 1" in text_of(page(tso, "dashboard"))
    world.api("TSO").patch(f"/api/v1/series-checks/{pk}/", {"volume_a": "10000", "volume_b": "10200"})
    assert rows("series-runs") == []

    store(point("101", "1"), "2026-12-01", WEIGHT=1)
    catch_up()
    assert "Later data no longer shows that run." in text_of(page(tso, "series-check", pk))


@pytest.mark.slow
def test_a_dismissal_takes_a_reason_outlasts_new_data_and_can_be_undone(fleet):
    tso, run = world.portal("TSO"), in_series(1000, 0, by_tso=False)
    assert (run["verdict"], run["deviation_percent"]) == (None, None)
    assert refused("TSO", "post", f"series-runs/{run['id']}/confirm/") == (400, "volume_b")
    assert refused("TSO", "post", f"series-runs/{run['id']}/dismiss/") == (400, "reason")
    post("TSO", f"series-runs/{run['id']}/dismiss", {"reason": "Not our data"})
    assert in_series(1000, 1001)["state"] == "offered"

    Form(tso, "series-run-dismiss", run["id"]).save(reason="A valve leaked")
    grown = in_series(1000, 1001, hours=6)
    assert [grown["state"], grown["reason"], *grown["remarks"]] == [
        *("dismissed", "A valve leaked", "Later data changed this run after it was dismissed.")
    ]
    assert refused("TSO", "post", f"series-runs/{run['id']}/confirm/")[0] == 409
    assert refused("NOORD", "post", f"series-runs/{run['id']}/restore/")[0] == 403
    Form(tso, "series-run-restore", run["id"]).save()
    assert [each["state"] for each in rows("series-runs")] == ["offered"]
    trail = rows("audit", "NOORD", type="compliance.rundecision")
    assert [each["action"] for each in trail if "A valve leaked" in json.dumps(each)] == ["delete", "create"]


def test_a_typed_check_covers_the_run_of_its_day_unless_its_times_say_otherwise(fleet):
    in_series(1000, 1001)
    check(date="2026-11-30")
    check(date="2026-12-02")
    check(started_at="2026-12-01 12:00", ended_at="2026-12-01 15:00")
    assert len(rows("series-runs")) == 1
    pk = check(line_a="2", line_b="1", reference="By hand")
    assert [each["series_check"] for each in rows("series-runs", state="recorded")] == [pk]

    # Midnight to 01:00 on 2 July is still 1 July in UTC.
    for line in "12":
        store(point("101", line), "2026-07-01", D90=100, WEIGHT=[1] * 18 + ["0.5"])
    catch_up()
    check(date="2026-07-01")
    assert len(rows("series-runs")) == 1
    check(date="2026-07-02")
    assert rows("series-runs") == []
    assert len(table_rows(page(world.portal("NOORD"), "all-series-runs"))) == 2


def test_two_people_confirming_at_once_give_one_check(transactional_db, clock, monkeypatch):
    world.load(world.FLEET)
    target = f"/api/v1/series-runs/{in_series(1000, 1001)['id']}/confirm/"
    first, second = world.api("TSO"), world.api("TSO", "spoc")
    both_have_read, confirm = Barrier(2, timeout=20), runs.confirm_run
    monkeypatch.setattr(runs, "confirm_run", lambda *given: (both_have_read.wait(), confirm(*given)))
    answers = in_threads(
        lambda: first.post(target, {"reference": "A"}), lambda: second.post(target, {"reference": "B"})
    )
    assert sorted(each.status_code for each in answers) == [200, 409]
    assert len(rows("series-checks", date="2026-12-01")) == 1
