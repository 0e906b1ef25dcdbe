import signal

import pytest
import time_machine
from django.contrib.contenttypes.models import ContentType
from django.db import connection

from tests.released.make import ASKED


@pytest.fixture
def keys_off(django_db_setup, django_db_blocker):
    """A restore asks this of SQLite, which takes it only before the test's transaction begins."""
    with django_db_blocker.unblock():
        connection.disable_constraint_checking()
    yield
    with django_db_blocker.unblock():
        connection.enable_constraint_checking()


@pytest.fixture
def blank(keys_off, db, settings, tmp_path):
    """The tests' own database, merely migrated, with a new data folder. The clock stands still."""
    settings.HOME = tmp_path / "target"
    settings.HOME.mkdir()
    settings.MEDIA_ROOT = settings.HOME / "files"
    settings.PASSWORD_HASHERS = [*settings.PASSWORD_HASHERS, "django.contrib.auth.hashers.Argon2PasswordHasher"]
    on_term = signal.getsignal(signal.SIGTERM)
    with time_machine.travel(ASKED, tick=False):
        yield
    signal.signal(signal.SIGTERM, on_term)
    ContentType.objects.clear_cache()
