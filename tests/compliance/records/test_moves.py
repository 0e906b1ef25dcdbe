"""A station or a meter goes to another DSO with its evidence, and neither DSO learns who the other is."""

import pytest
from django.urls import reverse

from tests import world
from tests.compliance.documents import reading
from tests.compliance.records.actions import attach, check, control, page, pdf, post, refused, rows, swap
from tests.compliance.records.sample_rows import give_rows
from tests.pages import text_of
from tests.stations.actions import Form, meter

EVIDENCE = ("series-checks", "configurations", "reports", "attachments", "cases")


@pytest.mark.slow
def test_a_station_takes_its_checks_along_but_not_the_former_dsos_people_or_answers(admin):
    give_rows("NOORD")
    Form(admin, "change-add", "101").save(**{"from": "2026-12-20"}, dso="ZUID")
    assert [rows(route, "NOORD") for route in EVIDENCE] == [[]] * len(EVIDENCE)
    assert all(rows(route, "ZUID") for route in EVIDENCE)
    ((report,), (configuration,)) = rows("reports", "ZUID"), rows("configurations", "ZUID")
    assert (configuration["prepared_by"], rows("answers", "ZUID")) == ("Another DSO", [])
    zuid, pk = world.portal("ZUID"), report["series_check"]
    for shown in (text_of(page(zuid, "series-check", pk)), reading.text_of(page(zuid, "series-check-pdf", pk))):
        assert not any(words in shown for words in ("Net Noord", "Noord engineer", "NOORD disagrees"))
    assert refused("NOORD", "post", f"reports/{report['id']}/acknowledge/") == (404, "detail")
    post("ZUID", f"reports/{report['id']}/dispute", {"comment": "So do we"})


def test_a_meter_takes_its_signed_controls_along_without_their_signers_name(noord):
    pk = control("NOORD")
    attach(pdf(), "NOORD", control=pk)
    post("NOORD", f"controls/{pk}/issue")
    swap("1", "N-9", "2026-11-01", station="102")
    swap("2", "N-3", "2026-11-02", station="90201")
    ((report,), zuid) = rows("reports", "ZUID"), world.portal("ZUID")
    assert (report["signer"], report["content"], len(rows("attachments", "ZUID"))) == ("Another DSO", None, 1)
    assert "Noord" not in text_of(page(zuid, "control", pk)) + reading.text_of(page(zuid, "control-pdf", pk))

    later = post("ZUID", f"controls/{control('ZUID', date='2026-12-01')}/issue")["id"]
    attach(pdf(content="two"), "ZUID", control=later)
    assert [row["control"] for route in ("reports", "attachments") for row in rows(route, "NOORD")] == [pk, pk]
    assert refused("NOORD", "delete", f"controls/{pk}/?reason=Oh")[0] == 403
    assert noord.get(reverse("control-add", args=[meter("N-3")])).status_code == 403


def test_a_case_does_not_tell_what_became_of_a_meter_that_left(fleet):
    check(volume_b="8200")
    swap("2", "N-9", "2026-12-02")
    swap("2", "N-2", "2026-12-03", station="90201")
    assert ("corrective", "N-2") in world.due(world.api("ZUID"), "90201")
    before = rows("cases", "NOORD")
    control("ZUID", serial="N-2", date="2026-12-10")
    assert before[0]["state_b"].startswith("Taken out on")
    assert (rows("cases", "NOORD"), rows("cases", "ZUID")) == (before, [])
