import pytest

from tests.compliance.planning.board.scene import set_scene


@pytest.fixture
def located(fleet):
    set_scene()
