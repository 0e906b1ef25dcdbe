from tests.citygate.backup.fixtures import blank, keys_off

__all__ = ["blank", "keys_off"]
