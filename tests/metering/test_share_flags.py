"""The `share` flag from stored hours to its page and its e-mail."""

from datetime import date, timedelta
from decimal import Decimal
from html import unescape
from importlib import import_module

import pytest
from django.apps import apps

from common.gas_time import GAS, days_between
from common.messages import Message
from common.rough_dates import RoughDate
from compliance.models import Obligation
from core.notifications.models import Outgoing
from core.scope import unscoped
from core.writing import commit
from metering import review
from metering.models import Flag, Unreviewed
from metering.models.review import KnownShare, ReviewedMonth
from metering.review.results import ALWAYS
from metering.review.share import history
from stations.models import Line, Placement, Station
from stations.services import swap_meter
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.metering.reviewing import edit
from tests.metering.storing import point, store

FIRST, STEP, LAST = date(2026, 9, 1), date(2026, 11, 10), date(2026, 12, 20)
pytestmark = pytest.mark.usefixtures("fleet")


def give(line, factor=1.0, *, since=STEP, first=FIRST, last=LAST, station="101", node="", unit="D90", **more):
    """Give a line the same hours as any other, times `factor` from the day `since`."""
    hours = [
        round((1000 + 37 * (day.toordinal() % 9) + 10 * hour) * (factor if day >= since else 1), 2)
        for day in days_between(first, last)
        for hour in range(GAS.length(day))
    ]
    store(point(station, line, node), str(first), str(last), **{unit: hours}, **more)


def shares():
    review.catch_up()
    with unscoped():
        flags = Flag.objects.filter(kind="share").select_related("line", "other_line")
        return list(flags.order_by("start", "line", "other_line"))


def pairs():
    return [(flag.line.name, flag.other_line.name, GAS.day_of(flag.start), flag.size) for flag in shares()]


def add_line(name, station="101"):
    with unscoped():
        Line.objects.create(station=Station.objects.get(code=station), name=name)


def stepped(station="101"):
    give("1", 1.02, station=station)
    give("2", station=station)
    (flag,) = shares()
    return flag


@pytest.fixture
def mail():
    for party in ("TSO", "NOORD", "ZUID"):
        add_contact(party, "metering", email=f"metering@{party.lower()}.example")

    def sent():
        review.catch_up()
        with unscoped():
            return list(Outgoing.objects.filter(body__contains="/metering/flags/").order_by("address"))

    return sent


def test_the_api_gives_the_day_the_size_and_both_lines_and_no_status_changes():
    before = world.due(world.api("TSO"), "101")
    flag = stepped()
    assert world.rows(world.api("NOORD"), "flags", kind="share") == [
        {
            "id": flag.pk,
            "station": "101",
            "dso": "NOORD",
            "line": "1",
            "other_line": "2",
            "kind": "share",
            "start": "2026-11-10T06:00:00+01:00",
            "end": "2026-12-21T06:00:00+01:00",
            "hours": 41 * 24 - 1,  # the last hour is next to one without data
            "size_percent": "2",
            "reason": "The ratio of the two lines has changed by 2.00% since gas day 2026-11-10.",
        }
    ]
    assert world.due(world.api("TSO"), "101") == before
    assert world.rows(world.api("ZUID"), "flags") == []


@pytest.mark.parametrize("unit", ["D90", "KWH"])
def test_the_size_is_that_of_the_first_line_over_the_second(unit):
    give("1", unit=unit)
    give("2", 1.25, unit=unit)
    assert pairs() == [("1", "2", STEP, -20)]


def test_hours_in_series_and_hours_that_one_line_lacks_compare_nothing():
    give("1", 1.5, last=date(2026, 11, 30), WEIGHT=[1] * (70 * 24 + 1) + ["0.5"] * 21 * 24)
    give("2")
    store(point("101", "1"), "2026-12-01", str(LAST), D90=[None] * 20 * 24)
    assert pairs() == []


def test_of_three_lines_the_changed_one_is_in_both_flags_and_one_mail(mail):
    add_line("3")
    for line, factor in (("1", 1), ("2", 1.25), ("3", 1)):
        give(line, factor)
    assert pairs() == [("1", "2", STEP, -20), ("2", "3", STEP, 25)]
    assert [each.body.count("/metering/flags/") for each in mail()] == [2, 2]


def test_a_second_pair_that_shows_the_same_change_later_is_not_told_again(mail):
    stepped()
    add_line("3")
    give("3")
    assert (len(pairs()), len(mail())) == (2, 2)


def test_lines_at_separate_nodes_are_not_compared():
    add_line("3")
    for line, factor, node in (("1", 1.02, "7"), ("2", 1, "8"), ("3", 1, "7")):
        give(line, factor, node=node)
    assert pairs() == [("1", "3", STEP, 2)]


def test_a_swap_ends_the_flag_or_explains_the_change():
    flag = stepped()
    with unscoped():
        old = Placement.objects.get(meter__serial="N-1")
        commit(swap_meter, old, date(2026, 12, 10), {"serial": "N-SPARE"})
        (ended,) = shares()
        assert (ended.pk, ended.end) == (flag.pk, GAS.start(date(2026, 12, 10)))
        assert "After gas day 2026-12-09, a meter" in str(Message.from_json(ended.reason))
        edit(Placement.objects.get(pk=old.pk), removed_on=STEP)
    assert shares() == []


def test_a_swap_that_is_known_by_its_month_explains_a_change_on_any_day_of_it():
    stepped()
    with unscoped():
        edit(Placement.objects.get(meter__serial="N-2"), removed_on=RoughDate.around(STEP, "month"))
        review.catch_up()
        packed = ReviewedMonth.objects.values_list("shares", flat=True)
        (pair,) = history.pairs_in(packed, history.swaps_at([point("101").station_id]))
    assert {date.fromordinal(day).month for day in pair.days.tolist()} == {9, 10, 12}
    assert shares() == []


def test_the_flag_keeps_its_id_and_is_told_once_when_it_grows_moves_and_ends(mail):
    give("1", 1.02, last=date(2026, 11, 28))
    give("2")
    (flag,) = shares()
    assert [each.address for each in mail()] == ["metering@noord.example", "metering@tso.example"]
    assert f"/metering/flags/{flag.pk}/" in mail()[0].body

    give("1", 1.02, since=STEP - timedelta(3))
    assert [(each.pk, GAS.day_of(each.start)) for each in shares()] == [(flag.pk, STEP - timedelta(3))]
    give("1", first=date(2026, 12, 1))
    assert [(each.pk, each.end) for each in shares()] == [(flag.pk, GAS.start(date(2026, 12, 1)))]
    assert len(mail()) == 2
    assert list(review.differences()) == []


def test_a_flag_that_goes_and_comes_back_is_not_told_again(mail):
    stepped()
    give("1")
    assert shares() == []
    stepped()
    assert len(mail()) == 2


def test_a_change_that_showed_long_ago_is_flagged_and_not_told(mail):
    give("1", 1.02, first=date(2026, 7, 1), since=date(2026, 9, 15))
    give("2", first=date(2026, 7, 1))
    assert (pairs(), mail()) == ([("1", "2", date(2026, 9, 15), 2)], [])


def test_only_the_last_years_are_searched():
    for line, factor in (("1", 1.02), ("2", 1)):
        give(line, factor, first=date(2020, 10, 1), since=date(2020, 12, 1), last=date(2020, 12, 31))
    assert len(shares()) == 1
    for line in "12":
        give(line, first=LAST)
    assert shares() == []


def test_verify_names_a_flag_that_the_values_do_not_give():
    flag = stepped()
    with unscoped():
        Flag.objects.filter(pk=flag.pk).update(size=Decimal("2.01"))
    assert list(review.differences()) == ["Station 101: its flags are not what the hourly values give."]


def test_the_upgrade_has_stored_hours_searched():
    migration = import_module("metering.migrations.0006_share_flags")
    with unscoped():
        migration.review_again(apps, None)
        assert not Unreviewed.objects.exists()
        stepped()
        for model in (Flag, KnownShare):
            model.objects.all().delete()
        ReviewedMonth.objects.update(shares=b"")
        migration.review_again(apps, None)
        assert list(Unreviewed.objects.values_list("first", "last")) == [ALWAYS]
    assert pairs() == [("1", "2", STEP, 2)]


def test_the_list_leads_to_a_chart_and_a_writer_on_to_a_plan_and_a_correction():
    address, client = f"/metering/flags/{(flag := stepped()).pk}/", world.portal("TSO")
    assert all(f'href="{address}"' in client.get(page).text for page in ("/metering/flags/", "/stations/101/metering/"))
    page = unescape(client.get(address).text)
    assert all(text in page for text in ("<svg", "Line 1 against line 2", "changed by 2.00%", "Began on"))
    assert f'href="/stations/101/new/correction/?flag={flag.pk}"' in page
    assert 'href="/stations/101/plan/?kind=series_check&' in page

    plan = {"station": "101", "kind": "series_check", "date": "2027-01-12", "assignee": world.user("TSO").email}
    assert world.api("TSO").post("/api/v1/plans/", plan).status_code == 201
    assert "A series check is planned for" in client.get(address).text

    reader = world.portal("NOORD", "reader").get(address).text
    assert ("<svg" in reader, "/plan/" in reader, "/new/correction/" in reader) == (True, False, False)
    assert world.portal("ZUID").get(address).status_code == 404


def test_where_no_series_check_can_be_planned_the_page_offers_something_else():
    add_line("2", "102")
    page = world.portal("TSO").get(f"/metering/flags/{stepped('102').pk}/").text
    assert ("no series set-up" in page, "/due/?q=102" in page, "/plan/" in page) == (True, True, False)

    give("1", 1.02)
    give("2")
    address = f"/metering/flags/{shares()[0].pk}/"
    with unscoped():
        Obligation.objects.filter(kind="series_check").delete()
    offers = ["/new/series-check/" in world.portal(party).get(address).text for party in ("TSO", "NOORD")]
    assert offers == [True, False]


def test_the_address_of_another_kind_of_flag_leads_to_its_hours():
    store(point("101", "1"), "2026-12-20", D90=5)
    review.catch_up()
    response = world.portal("NOORD").get(f"/metering/flags/{world.find(Flag, kind='stuck').pk}/")
    assert response.url == f"/metering/lines/{point('101', '1').line_id}/?from=2026-12-19&to=2026-12-21&by=hour"
