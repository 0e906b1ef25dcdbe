"""A meter without a serial number has a stand-in such as ?102-2- in files and the API, and a name everywhere else."""

import re
from collections import Counter

import pytest
from django.urls import resolve

from common.messages import Translator, say
from compliance.models import SeriesCheck
from stations.models import Placement
from tests import world
from tests.compliance.documents import reading
from tests.pages import links, text_of
from tests.stations.actions import Form

RAW = re.compile(r".{0,40}\?103-.{0,30}")


@pytest.mark.parametrize(
    ("language", "message", "expected"),
    [
        ("en", say("Swap meter {serial}", serial="?7-1-"), "Swap unknown meter on line 1"),
        (
            "en",
            say("Meter {serial} is not known.", serial="?7-A 2-2001-05-14"),
            "Unknown meter on line A 2 is not known.",
        ),
        ("en", say("{serial}, line {line}", serial="?7-1-", line="1"), "Unknown meter, line 1"),
        ("en", say("Swap meter {serial}", serial="?RS-7-1-"), "Swap unknown meter at RS-7-1"),
        ("nl", say("Swap meter {serial}", serial="?7-1-"), "Onbekende meter op meetlijn 1 wisselen"),
        ("fr", say("Swap meter {serial}", serial="?7-1-"), "Remplacer le compteur inconnu de la ligne 1"),
        ("en", say("Swap meter {serial}", serial="Is it A-1-? ?B"), "Swap meter Is it A-1-? ?B"),
    ],
)
def test_a_stand_in_is_named_for_people_only(language, message, expected):
    assert Translator(language, local=True)(message) == expected
    assert dict(message.values)["serial"] in Translator(language)(message)


def test_no_page_or_pdf_shows_a_stand_in(fleet):
    world.load(
        {
            "stations": "station,name,dso,series\n103,Nameless,NOORD,yes",
            "meters": "station,line,serial,installed_on\n103,1,,1990-01-01\n103,2,,",
            "controls": "serial,date,kind,accredited\n?103-1-1990-01-01,1995-01-01,revision,no",
            "series_checks": "station,date,line_a,volume_a,line_b,volume_b\n103,2026-12-01,1,1000,2,1100",
        }
    )
    api = world.api("TSO")
    plan = {"station": "103", "kind": "meter_control", "serial": "?103-1-1990-01-01", "date": "2026-12-28"}
    assert api.post("/api/v1/plans/", plan).status_code == 201
    assert "?103-2-" in [row["serial"] for row in world.rows(api, "meters")]

    client, visits, found, named = world.portal("TSO"), Counter(), {}, 0
    waiting, seen = {"/", "/stations/103/"}, set()
    while waiting:
        # Of each kind of page two are opened, and those of this station and of the latest records come first.
        waiting.remove(target := max(waiting, key=lambda each: ("103" in each, each)))
        seen.add(target)
        visits[route := resolve(target.partition("?")[0]).route] += 1
        if visits[route] > 2 or target.startswith(("/admin/", "/api/", "/market/")):
            continue
        page = client.get(target, follow=True)
        if page["Content-Type"] == "application/pdf" and "parties" not in route:
            text = reading.text_of(page)
        elif page["Content-Type"].startswith("text/html"):
            markup = re.sub(r'<script.*?</script>|<input type="hidden".*?>', "", page.text, flags=re.S)
            text = " ".join((text_of(markup), *re.findall(r'(?:title|aria-label|value)="([^"]*)"', markup)))
            waiting |= {each for each in links(page) if each.startswith("/")} - seen
        else:
            continue
        named += "nknown meter" in text
        if raw := RAW.search(text):
            found[target] = raw[0]
    assert not found, str(found)
    assert named > 20


def test_a_form_with_the_serial_number_left_empty_keeps_the_stand_in(fleet):
    world.load({"meters": "station,line,serial,installed_on\n102,2,,"})
    client, unknown = world.portal("NOORD"), world.find(Placement, meter__serial="?102-2-")
    Form(client, "placement-edit", unknown.pk).save(installed_on="2020-01-01")
    Form(client, "meter-edit", unknown.meter_id).save(make="Rotor")
    assert world.find(Placement, installed_on="2020-01-01", meter__make="Rotor", meter__serial__startswith="?102-2-")

    world.load({"series_checks": "station,date,line_a,volume_a,line_b,volume_b\n102,2026-12-01,1,1000,2,1001"})
    Form(world.portal("TSO"), "series-check-edit", world.find(SeriesCheck, volume_b=1001).pk).save(volume_b="1002")
    assert world.find(SeriesCheck, volume_b=1002).meter_b_id == unknown.meter_id
