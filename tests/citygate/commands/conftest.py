import pytest

from tests.citygate.commands.installation import Installation, new_database


@pytest.fixture
def citygate(tmp_path):
    """It has its tables, as migrating takes seconds. A bare `Installation` starts from nothing."""
    with new_database(is_migrated=True) as url:
        yield Installation(tmp_path, url, is_migrated=True)
