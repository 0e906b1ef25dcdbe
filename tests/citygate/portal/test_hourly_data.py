from core.exchange.models import InboxFile
from core.scope import Channel, unscoped
from metering import summaries
from metering.models import Delivery, Point
from metering.review import catch_up
from tests import world
from tests.metering.sample_rows import give_rows
from tests.metering.storing import point, store
from tests.pages import links, table_rows, text_of


def numbered(party, number, **file):
    fields = {"name": "nps", "sha256": "0" * 64, "size": 0, "status": "loaded", "report": {}} | file
    with unscoped():
        kept = InboxFile.objects.create(party=party, **fields)
        made = Delivery.objects.create(file=kept, published=not file, by_tso=False, issued_at=world.NOON, number=number)
        summaries.after_delivery(made, [])


def test_the_dashboard_and_the_station_page_tell_a_party_what_its_data_needs(fleet):
    noord, party = world.portal("NOORD"), world.user("NOORD").party
    store(point("102", "1"), "2026-12-20", D90=[*range(1, 21), None, None, 23, 24])
    catch_up()
    with unscoped():
        for name, set_aside in (("waits", False), ("ignored", True)):
            Point.objects.create(sender=party, name_key=name, set_aside=set_aside)
    numbered(party, 1)
    numbered(party, 3)
    numbered(party, None, status="refused", channel=Channel.FOLDER)

    told = (
        *("Flags on the hourly data of the last 30 days: 1 ", "Metering points that wait to be linked: 1 "),
        *("Refused files from the watched folder: 1 ", "Gaps and repeats in the numbers of NPS files: 1 "),
    )
    dashboard = noord.get("/")
    assert all(each in text_of(dashboard) for each in told)
    for target in (each for each in links(dashboard) if each.startswith(("/metering/", "/files/?"))):
        assert noord.get(target).status_code == 200
    of_zuid = text_of(world.portal("ZUID").get("/"))
    assert not any(each in of_zuid for each in ("30 days:", "to be linked:", "watched folder:", "NPS files:"))
    numbered(party, 2)
    assert "NPS files:" not in text_of(noord.get("/"))

    station = noord.get("/stations/102/metering/")
    assert [row[:2] for row in table_rows(station, "Latest flags")] == [["1", "Missing hours"]]
    assert "/metering/stations/102/" in links(station)


def test_the_search_box_finds_a_partys_own_access_points_and_what_only_a_file_names(fleet):
    give_rows("NOORD")
    noord, zuid, ean = world.portal("NOORD"), world.portal("ZUID"), "200000000400000017"
    with unscoped():
        Point.objects.create(sender=world.user("NOORD").party, name_key="waits", ean="200000000999999990")
    for text, title in ((ean, f"Access point {ean}"), ("mill", "NOORD mill"), ("0999999990", "Link this point")):
        assert title in text_of(noord.get("/search/", {"q": text}, follow=True))
        assert "Nothing was found" in text_of(zuid.get("/search/", {"q": text}))
    linked = [each for each in links(noord.get("/metering/linked/")) if "?from=" in each]
    assert len(linked) == 3 and {noord.get(each).status_code for each in linked} == {200}
