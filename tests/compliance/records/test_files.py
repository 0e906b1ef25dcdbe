import pytest
from django.core.management import call_command

from core.exchange.reports import faults_of
from tests import world
from tests.compliance.records.actions import check, control, post, rows, signed_check
from tests.core.exchange.inbox import errors, load, send
from tests.core.exchange.test_export import export
from tests.stations.actions import due

CHECKS = "station,date,line_a,volume_a,line_b,volume_b,attended\n101,2026-12-01,1,8000,2,"
CONTROLS = "serial,date,kind,outcome,bench\nN-3,2026-10-01,revision,pass,"


def test_a_file_cannot_alter_a_signed_record_but_may_repeat_it(tso):
    signed_check()
    post("TSO", f"controls/{control()}/issue")
    assert send(tso, {"series_checks": CHECKS + "8010,", "controls": CONTROLS}).status == "unchanged"
    for table, text in (
        ("series_checks", CHECKS + "8011,"),
        ("series_checks", CHECKS + "8010,An"),
        ("controls", CONTROLS + "Other"),
    ):
        file = send(tso, {table: text})
        assert [place[:2] for place in errors(file)] == [(table, 2)]
        assert "would alter a signed record" in str(faults_of(file.report)[0])


@pytest.mark.parametrize("corrected", [False, True])
def test_the_old_file_does_not_bring_back_a_voided_record(tso, corrected):
    old = {"series_checks": CHECKS + "8200,", "controls": CONTROLS}
    load(tso, old)
    for route, day in (("series-checks", "2026-12-01"), ("controls", "2026-10-01")):
        world.api("TSO").delete(f"/api/v1/{route}/{rows(route, date=day)[0]['id']}/")
    if corrected:
        check()
        control(outcome="info")
    before, file = (due("101"), due("102")), send(tso, old)
    assert file.status == "unchanged"
    assert ["was voided" in str(fault) for fault in faults_of(file.report)] == [True, True]
    assert (due("101"), due("102")) == before


def test_the_old_file_does_not_bring_back_what_a_signed_correction_replaced(tso):
    old, api = {"series_checks": CHECKS + "8020,", "controls": CONTROLS}, world.api("TSO")
    load(tso, old)
    for route, day in (("series-checks", "2026-12-01"), ("controls", "2026-10-01")):
        pk = post("TSO", f"{route}/{rows(route, date=day)[0]['id']}/issue")["id"]
        assert api.patch(f"/api/v1/{route}/{pk}/", {"date": "2016-10-01", "reason": "Wrong year"}).status_code == 200
    file = send(tso, old)
    assert (file.status, [fault.level for fault in faults_of(file.report)]) == ("unchanged", ["warning"] * 2)
    assert due("102") == {"N-3": "2031-10-01"}


@pytest.mark.slow
def test_measurements_and_test_points_survive_an_export_and_voided_records_stay_out(transactional_db, clock):
    world.load(world.FLEET)
    check(
        # The second 02:30 of the night when the clocks go back.
        date="2026-10-25",
        started_at="2026-10-25T02:30+02:00",
        ended_at="2026-10-25T02:30+01:00",
        converted_start_a="995000.125",
        converted_end_a="3000.125",
        rollover_a=True,
        rollover_b=False,
        pressure="14.725",
        temperature="-2.5",
        resolution="0.001",
        attended="=An; Jo",
    )
    points = [{"flow": "1.625", "error": "-0.125", "uncertainty": "0.105"}, {"flow": 1600, "error": 0}]
    control(as_found=points, as_left=points[:1], qmax="1600", parts_replaced=True, accreditation="007")
    world.api("TSO").delete(f"/api/v1/controls/{control(serial='N-1')}/")

    def work():
        return [row | {"id": None} for route in ("series-checks", "controls") for row in rows(route)]

    before, file = work(), export(world.portal("TSO"))
    assert send(world.portal("TSO"), file).status == "unchanged"
    call_command("flush", interactive=False)
    load(world.portal("TSO", "admin"), file)
    assert work() == before
    assert rows("controls", voided="true") == []
