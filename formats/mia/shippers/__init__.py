"""The TSO's monthly workbooks of shippers: ARS Shipper Combinations (MIA 2.1, 6.17), Valid Shippers (MIG 6, 6.12)."""

from formats.mia.shippers.tables import COMBINATIONS, VALID_SHIPPERS, ShipperPeriod, type_of
from formats.readings.files import Inspector, Report
from formats.tables.sources import InputFile

__all__ = ["COMBINATIONS", "READER", "VALID_SHIPPERS", "ShipperPeriod", "type_of"]


def _inspect(source: InputFile) -> Report:
    from formats.mia.shippers.reading import report_on

    return report_on(source)


READER = Inspector(type_of, _inspect)
