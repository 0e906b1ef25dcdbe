import pytest

from core.exchange.importers import BatchImporter
from core.hooks import HOOKS
from tests.core.exchange.bulk_files import Numbers
from tests.core.exchange.editing import Workbook
from tests.stations.conftest import admin, noord, tso

__all__ = ["admin", "noord", "tso"]


@pytest.fixture
def numbers(monkeypatch):
    """A bulk importer of the tests' own, and no other."""
    numbers = Numbers()
    others = [each for each in HOOKS["importers"] if isinstance(each, BatchImporter)]
    monkeypatch.setitem(HOOKS, "importers", [numbers.importer, *others])
    return numbers


@pytest.fixture
def book(tso):
    return Workbook.of(tso)
