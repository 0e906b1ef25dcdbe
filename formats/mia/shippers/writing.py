"""Writes a workbook of shippers as the contract has it: a title, the period, a header and the rows."""

import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import xlsxwriter

from common.faults import BadValue
from common.gas_time import last_of_month
from formats.mia.faults import StrictFaults
from formats.mia.field_types import Ean
from formats.mia.layout import read_cell
from formats.mia.shippers.reading import check_periods
from formats.mia.shippers.tables import ShipperPeriod
from formats.tables.identifiers import Gs1
from formats.tables.schema import Table
from formats.tables.writers import write_cell


def write_shippers(table: Table, month: date, records: Iterable[ShipperPeriod]) -> bytes:
    """Write the workbook. `table` is `COMBINATIONS` or `VALID_SHIPPERS`. Raises `Refused`, naming the record from 1."""
    numbered, faults = [replace(record, line=number) for number, record in enumerate(records, 1)], StrictFaults("")
    check_periods(month, numbered, faults)
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        formats = {
            str: workbook.add_format({"num_format": "@"}),
            date: workbook.add_format({"num_format": "dd/mm/yyyy"}),
        }
        sheet = workbook.add_worksheet(str(table.label))
        sheet.write_string(0, 0, str(table.label), bold)
        sheet.write_string(1, 0, f"Period: {month:%d/%m/%Y} - {last_of_month(month):%d/%m/%Y}")
        sheet.write_row(2, 0, [str(column.label) for column in table.columns], bold)
        sheet.set_column(0, len(table.columns) - 1, 24)
        for record in numbered:
            for position, column in enumerate(table.columns):
                value = getattr(record, column.name)
                try:
                    if isinstance(column.kind, Gs1):
                        read_cell(Ean(column.kind.size), value)
                except BadValue as cause:
                    faults.add(cause, "line", record.line, str(column.label))
                write_cell(sheet, record.line + 2, position, value, formats)
    return data.getvalue()
