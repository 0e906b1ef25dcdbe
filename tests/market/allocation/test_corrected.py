"""Station 1 measures 400 kWh an hour. A correction adds 8 kWh and 0.8 m³(n) to each of a day's 24 hours."""

from decimal import Decimal

from core.exchange import originals
from core.exchange.reports import faults_of
from core.scope import unscoped
from formats.tables.sources import InputFile
from market.allocation import reminders, services, snapshots
from market.allocation.steps.machine import Event, Step
from market.processes import Edition
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.test_outdated import MONTHS, allocate, calculated, month  # noqa: F401
from tests.market.allocation.worked import OCTOBER, decide, fresh
from tests.market.masterdata.messages import as_user, send, sent_to
from tests.metering.adjusting import adjust, withdraw


def correct():
    adjust("1", "1", "2026-10-05", 24, energy=8, volume="0.8")


def mark(of):
    row = world.api("ZUID").get(f"{MONTHS}/{of.pk}/").json()
    return row["infeed_changed_on"], row["changed_by_correction"]


def test_a_published_month_is_marked_and_keeps_its_figures_until_a_rerun_uses_the_corrected_infeed(calculated):  # noqa: F811
    decide(calculated, Event.ACCEPT)
    for dso in ("NOORD", "ZUID"):
        worked.respond(dso, calculated, Event.AGREE)
    correct()
    for _before_and_after_the_worker in range(2):
        assert mark(calculated) == (str(world.TODAY), True)
        services.compare_infeeds()
    assert (fresh(calculated).step, fresh(calculated).dai) == (Step.PUBLISHED, 0)
    assert "Changed by a correction" in world.portal("ZUID").get("/market/allocation/").text
    page = world.portal("TSO").get(f"/market/allocation/{calculated.pk}/").text
    for text in "Hours that differ: 24", "A correction of a meter line", "the TSO starts a re-run", "?step=rerun":
        assert text in page
    with unscoped():
        assert "A correction" in str(next(x for x in reminders.due_items(world.TODAY) if "changed" in x.key).notes[0])

    decide(calculated, Event.RERUN)
    allocate("1.1.0.0")
    assert (fresh(calculated).dai, mark(calculated)) == (-8 * 24, (None, False))
    assert "change it by 192.00 kWh" in world.portal("ZUID").get(f"/market/allocation/{calculated.pk}/").text
    with unscoped():
        assert list(snapshots.irreproducible()) == []


def test_the_mark_names_a_withdrawal_but_not_a_correction_that_the_figures_already_have(month):  # noqa: F811
    correct()
    allocate()
    services.compare_infeeds()
    withdraw()
    assert mark(month) == (str(world.TODAY), True)
    assert world.api("TSO").post(f"{MONTHS}/{month.pk}/decision/", {"decision": "accept"}).status_code == 400
    correct()
    assert mark(month) == (None, False)
    worked.load_infeed(OCTOBER, first_station=480)
    assert mark(month) == (str(world.TODAY), False)


def test_infeed_gcv_has_the_corrected_values_and_cannot_be_loaded_back(empty):
    worked.set_up(Edition.MIG6)
    worked.load_infeed(OCTOBER)
    opened = worked.opened(OCTOBER, Edition.MIG6)
    correct()
    with as_user("TSO"):
        services.send_infeed(opened)
        services.send_provisional_infeed(OCTOBER)
    for lines in worked.got("NOORD", "INFEED-GCV"):
        days = {line.day.day: line for line in lines if line.point.node == "71" and line.status}
        assert (days[5].volume[0], days[5].gcv[0], days[5].energy[0]) == (Decimal("40.8"), 10, 408)
        assert days[6].energy[0] == 400
    messages = [each for each in sent_to("NOORD") if each.type == "INFEED-GCV"]
    assert [each.name.endswith("_corrected.txt") for each in messages] == [True, True]
    file = send(InputFile("renamed.txt", originals.read(messages[0].sha256)), "TSO")
    assert (file.status, "corrected twice" in str(faults_of(file.report)[0].message)) == ("refused", True)
