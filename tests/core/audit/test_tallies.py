"""The trail is counted from its tallies, and that count is the number of entries that the viewer can read."""

from importlib import import_module

from django.apps import apps
from django.db.models import F

from core.audit import tallies
from core.audit.models import AuditEntry, Tally
from core.audit.sealing import seal_waiting
from core.scope import acting_as, unscoped
from tests import world
from tests.sweeps.populated import ROLES

FILTERS = ({}, {"action__in": ["change"]}, {"subject_type__in": ["accounts.user"], "channel__in": ["system", "api"]})


def test_the_tallies_count_what_each_role_reads_and_verify_notices_a_wrong_one(populated):
    viewers = [world.user(*who).viewer() for who in ROLES]

    def compare():
        for viewer in viewers:
            with acting_as(viewer):
                for lookups in FILTERS:
                    assert tallies.count(lookups) == AuditEntry.objects.filter(**lookups).count(), (viewer, lookups)
                assert tallies.count({"topic__exact": "station:1"}) is None

    seal_waiting()
    program = world.api("NOORD")
    assert program.patch("/api/v1/stations/101/", {"name": "Renamed"}).status_code == 200
    compare()  # with entries that wait for their seal
    seal_waiting()
    assert program.patch("/api/v1/stations/101/", {"name": "Renamed again"}).status_code == 200
    seal_waiting()
    compare()
    with acting_as(world.user("NOORD").viewer()):
        readable = AuditEntry.objects.count()
    assert program.get("/api/v1/audit/", {"page_size": 1}).json()["count"] == readable
    assert list(tallies.differences()) == []

    with unscoped():
        Tally.objects.filter(subject_type="stations.station").update(entries=F("entries") + 1)
        assert list(tallies.differences()) == [
            "The stored number of audit entries about stations.station differs from a fresh count."
        ]
        Tally.objects.all().delete()
    import_module("core.parties.migrations.0006_fill_tallies").fill(apps, None)
    assert list(tallies.differences()) == []
