import pytest

from market.processes import Edition
from tests.market.masterdata.messages import open_market


@pytest.fixture
def mia21(empty):
    open_market(Edition.MIA21)


@pytest.fixture
def mig6(empty):
    open_market(Edition.MIG6)
