from tests.compliance.records.conftest import spocs

__all__ = ["spocs"]
