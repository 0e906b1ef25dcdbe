import pytest

from core.exchange import bulk
from tests.core.exchange.bulk_files import Numbers
from tests.stations.conftest import admin, noord, tso

__all__ = ["admin", "noord", "tso"]


@pytest.fixture
def numbers(monkeypatch):
    """A bulk importer of the tests' own, and no other."""
    numbers = Numbers()
    monkeypatch.setattr(bulk, "_importers", [numbers.importer])
    return numbers
