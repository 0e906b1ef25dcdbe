from tests.races.conftest import overtaken, together

__all__ = ["overtaken", "together"]
