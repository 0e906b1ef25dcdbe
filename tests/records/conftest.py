from tests.stations.conftest import admin, noord, tso

__all__ = ["admin", "noord", "tso"]
