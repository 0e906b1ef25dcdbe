import pytest

from tests.commands.installation import Installation, new_database


@pytest.fixture
def citygate(tmp_path):
    with new_database() as url:
        yield Installation(tmp_path, url)
