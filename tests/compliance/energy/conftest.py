from tests.compliance.records.conftest import noord, spocs, tso

__all__ = ["noord", "spocs", "tso"]
