"""A rival commits after a service has checked and before it writes."""

from datetime import date, datetime

import pytest

from common.dates import BELGIUM
from common.faults import Refused, Stale
from compliance import services
from compliance.models import Attachment, Configuration, Control, SeriesCheck, Spare
from compliance.records.verification import damaged_records
from core.parties.models import Party
from core.parties.services import save_party
from core.scope import acting_as, unscoped
from core.writing import Batch, commit
from formats.tables.sources import InputFile
from stations.models import Meter
from tests import world
from tests.compliance.records.actions import attach, check, control, pdf, post, rows
from tests.core.exchange.test_concurrency import in_threads


def staged(service, *arguments, party="TSO", role="engineer", file=""):
    """Returns what commits it."""
    batch = Batch(world.user(party, role).viewer(), file)
    with acting_as(batch.viewer):
        service(batch, *arguments)
    return batch.commit


def test_a_file_does_not_change_the_measurement_of_a_check_that_was_signed_meanwhile(fleet):
    pk = check(attended="An")
    commit = staged(services.save_series_check, world.find(SeriesCheck, pk=pk), {"attended": "Bo"}, file="checks.csv")
    post("TSO", f"series-checks/{pk}/issue")
    with pytest.raises(Refused):
        commit()
    assert list(damaged_records()) == []


@pytest.mark.parametrize("part", ["measurement", "new attachment", "deleted attachment"])
def test_a_record_is_not_signed_with_a_part_that_changed_since_it_was_read(fleet, part):
    file = attach(pdf(), series_check=(pk := check(attended="An")))
    as_read = world.find(SeriesCheck, pk=pk)
    {
        "measurement": lambda: world.api("TSO").patch(f"/api/v1/series-checks/{pk}/", {"attended": "Bo"}),
        "new attachment": lambda: attach(pdf(content="two"), series_check=pk),
        "deleted attachment": lambda: world.api("TSO").delete(f"/api/v1/attachments/{file}/"),
    }[part]()
    with acting_as(world.user("TSO").viewer()), pytest.raises(Refused):
        commit(services.issue, as_read)


def test_an_attachment_stays_when_its_record_is_signed_meanwhile(fleet):
    file = attach(pdf(), control=(pk := control()))
    commit = staged(services.remove_attachment, world.find(Attachment, pk=file))
    post("TSO", f"controls/{pk}/issue")
    with pytest.raises(Refused):
        commit()
    assert list(damaged_records()) == []


def test_the_same_file_is_attached_once_and_two_files_both(fleet):
    record = world.find(Control, pk=control())
    same, other = (
        staged(services.attachments.attach, record, InputFile("a.pdf", pdf(content=each).read()))
        for each in ("one", "two")
    )
    attach(pdf(content="one"), control=record.pk)
    other()
    with pytest.raises(Refused, match="attached already"):
        same()


def test_configurations_do_not_come_to_overlap(fleet):
    hours = {
        name: datetime(2026, 12, 1, hour, tzinfo=BELGIUM) for name, hour in (("prepared_at", 8), ("restored_at", 12))
    }
    commit = staged(services.save_configuration, None, {"station": "101"} | hours, party="NOORD")
    post(
        "NOORD",
        "configurations",
        {"station": "101", "prepared_at": "2026-12-01 10:00", "restored_at": "2026-12-01 14:00"},
    )
    with pytest.raises(Refused, match="in series at that time"):
        commit()


@pytest.mark.parametrize("file", ["", "controls.csv"])
def test_a_meter_does_not_pass_and_fail_one_in_service_check(fleet, file):
    values = {"serial": "N-3", "date": date(2026, 10, 1), "kind": "in_service_check", "technique": "spin test"}
    commit = staged(services.save_control, None, values, file=file)
    control(kind="in_service_check", outcome="fail")
    with pytest.raises(Refused, match="on record already"):
        commit()


def test_a_record_is_answered_once_and_as_it_was_read(fleet):
    pk = control("NOORD")
    first, second = (staged(services.answer, world.find(Control, pk=pk), "disputed", "No") for _ in range(2))
    third = staged(services.answer, world.find(Control, pk=pk), "acknowledged", "")
    first()
    with pytest.raises(Refused, match="on record already"):
        second()
    world.api("NOORD").patch(f"/api/v1/controls/{pk}/", {"date": "2026-10-02"})
    with pytest.raises(Refused, match="in the meantime"):
        third()


def test_two_parties_do_not_get_names_that_a_file_cannot_tell_apart(fleet):
    first, second = (
        staged(save_party, None, {"code": code, "name": name, "role": "dso"}, role="admin")
        for code, name in (("A", "Réseau"), ("B", "Reseau"))
    )
    first()
    with pytest.raises(Refused, match="Another party"):
        second()
    assert world.find(Party, name__endswith="seau").code == "A"


@pytest.mark.slow
def test_simultaneous_requests_leave_a_register_that_holds(transactional_db, clock):
    world.load(world.FLEET)
    one, two, noord, other = (world.api(party) for party in ("TSO", "TSO", "NOORD", "NOORD"))
    for day in range(1, 9):
        on = f"2026-12-{day:02}"
        file = attach(pdf(content=day), series_check=(pk := check(date=on)))
        in_threads(
            lambda pk=pk: one.post(f"/api/v1/series-checks/{pk}/issue/"),
            lambda file=file: two.delete(f"/api/v1/attachments/{file}/"),
        )
        tested = {"serial": "N-3", "date": on, "kind": "in_service_check"}
        in_threads(
            lambda tested=tested: one.post("/api/v1/controls/", tested | {"outcome": "pass"}),
            lambda tested=tested: two.post("/api/v1/controls/", tested | {"outcome": "fail"}),
        )
        steps = {"station": "101", "restored_at": f"{on} 14:00"}
        in_threads(
            lambda steps=steps, on=on: noord.post("/api/v1/configurations/", steps | {"prepared_at": f"{on} 08:00"}),
            lambda steps=steps, on=on: other.post("/api/v1/configurations/", steps | {"prepared_at": f"{on} 09:00"}),
        )
    assert (list(damaged_records()), len(rows("controls", kind="in_service_check"))) == ([], 8)
    with unscoped():
        assert Configuration.objects.count() == 8


def test_work_on_a_meter_that_was_removed_meanwhile_is_stale(transactional_db, clock):
    world.load(world.FLEET)
    commit = staged(services.save_control, None, {"serial": "N-SPARE", "date": date(2026, 10, 1), "kind": "revision"})
    with unscoped():
        Spare.objects.filter(meter__serial="N-SPARE").delete()
        Meter.objects.filter(serial="N-SPARE").delete()
    with pytest.raises(Stale):
        commit()
