import pytest

from tests.commands.installation import Installation, new_database


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    with new_database() as url:
        installation = Installation(tmp_path_factory.mktemp("migrated"), url)
        installation.run("migrate")
        yield installation


@pytest.fixture
def citygate(tmp_path, migrated):
    """It has its tables, as migrating takes seconds. A bare `Installation` starts from nothing."""
    with new_database(like=migrated.environment["DATABASE_URL"]) as url:
        yield Installation(tmp_path, url, template=migrated.home)
