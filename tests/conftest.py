import gc
import shutil

import pytest
import time_machine
from django.conf import settings as django_settings

from accounts import throttling
from citygate import environment
from common.rates import RateLimit
from tests import migrated, world
from tests.core.notifications.servers import Gateway, MailServer
from tests.recording import RecordedLoad

_FLEET = RecordedLoad(world.FLEET)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Add the marks that follow from what a test uses. pyproject.toml explains them."""
    for item in items:
        mark, folder = item.get_closest_marker("django_db"), item.path.parent.name
        commits = "transactional_db" in item.fixturenames or (mark and mark.kwargs.get("transaction"))
        if commits or folder in ("commands", "races", "released"):
            item.add_marker("both_databases")
        if mark or "db" in item.fixturenames or item.get_closest_marker("both_databases"):
            item.add_marker("database")
        if folder == "browser":
            item.add_marker("browser")
        if item.get_closest_marker("any_database"):
            item.add_marker("slow")


def pytest_collection_finish():
    """The modules stay for the whole run, so the collector need not search them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def django_db_keepdb():
    return not migrated.SERVER


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """Each process works on its own copy of the migrated database."""
    own = django_settings.DATABASES["default"]["TEST"]
    if migrated.SERVER:
        own["TEMPLATE"] = migrated.postgres_name()
    else:
        shutil.copy(migrated.sqlite_file(), own["NAME"])


@pytest.fixture
def clock():
    """Noon on the day of the worked cases. `clock.move_to(...)` travels."""
    with time_machine.travel(world.NOON) as traveller:
        yield traveller


@pytest.fixture
def empty(db, clock):
    """An installation with nothing in it."""


@pytest.fixture
def fleet(empty, clock):
    """The two DSOs of `world.FLEET`."""
    _FLEET.play(clock)


@pytest.fixture
def mail_server(settings):
    """It is set as the installation's, and is down until it is started."""
    server = MailServer()
    settings.EMAIL_URL = server.url
    for name, value in environment.mail_server(server.url).items():
        setattr(settings, name, value)
    yield server
    server.hangs = False
    server.stop()


@pytest.fixture
def smtp(mail_server):
    mail_server.start()
    return mail_server


@pytest.fixture
def gateway(settings):
    server = Gateway()
    settings.SMS_URL = f"{server.url}/send"
    yield server
    server.stop()


@pytest.fixture(autouse=True)
def no_requests_yet():
    for limit in vars(throttling).values():
        if isinstance(limit, RateLimit):
            limit._counts.clear()
