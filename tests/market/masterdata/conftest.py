import pytest

from market.processes import Edition
from tests.market.masterdata.messages import REGISTER, open_market
from tests.recording import RecordedLoad

_REGISTER = RecordedLoad(REGISTER)


@pytest.fixture
def mia21(empty, clock):
    _REGISTER.play(clock)
    open_market(Edition.MIA21)


@pytest.fixture
def mig6(empty, clock):
    _REGISTER.play(clock)
    open_market(Edition.MIG6)
