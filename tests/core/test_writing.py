import pytest
from django.conf import settings

from common.faults import Refused
from common.messages import say
from core.hooks import HOOKS
from core.scope import acting_as
from core.writing import Batch, commit
from stations.models import Station
from tests import world


@pytest.fixture
def station(fleet):
    with acting_as(world.user("NOORD").viewer()):
        yield Station.objects.get(code="101")


def rename(batch, station, name):
    return batch.save(Station, station, {"name": name})


def test_every_hook_names_something_that_exists():
    assert [name for name in settings.HOOKS if not HOOKS[name]] == []


def test_a_follow_up_reads_the_rows_as_stored_and_in_the_writers_scope(station):
    seen = []

    def service(batch):
        rename(batch, station, "Renamed")
        batch.follow_up(lambda _batch: seen.extend(Station.objects.values_list("code", "name")))

    commit(service)
    assert dict(seen)["101"] == "Renamed"
    assert "90201" not in dict(seen)


def test_a_refused_follow_up_takes_the_first_write_back(station):
    def refuse(batch):
        raise Refused.because(say("This is on record already."))

    def service(batch):
        rename(batch, station, "Renamed")
        batch.follow_up(refuse)

    with pytest.raises(Refused):
        commit(service)
    assert not Station.objects.filter(name="Renamed").exists()


def test_a_lock_is_refused_where_nothing_would_release_it(station):
    with pytest.raises(RuntimeError):
        Batch(world.user("NOORD").viewer()).lock("register")
    assert commit(lambda batch: batch.lock("register") or rename(batch, station, "Renamed")).row.version == 2
