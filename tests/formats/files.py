"""Files to read, written by other libraries than the ones that the product reads with."""

import csv
import io
import zipfile
from dataclasses import dataclass
from datetime import date

import openpyxl
import xlwt
from odf import opendocument, table, text


@dataclass(frozen=True)
class Shown:
    """A number with a format: `Shown(731, "00000", "00731")`."""

    value: float
    format: str
    text: str


def delimited(rows, separator=",", line_end="\r\n", encoding="utf-8", **options):
    written = io.StringIO(newline="")
    csv.writer(written, delimiter=separator, lineterminator=line_end, **options).writerows(rows)
    return written.getvalue().encode(encoding)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method, 1)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, part, old, new):
    """A workbook with a piece of its XML replaced."""
    parts = unzipped(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def xlsx(sheets, prepare=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value in _filled(rows):
            cell = sheet.cell(row + 1, column + 1, value.value if isinstance(value, Shown) else value)
            if isinstance(value, Shown):
                cell.number_format = value.format
    if prepare:
        prepare(book)
    return _saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value in _filled(rows):
            if isinstance(value, Shown):
                sheet.write(row, column, value.value, xlwt.easyxf(num_format_str=value.format))
            elif isinstance(value, date):
                sheet.write(row, column, value, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
            else:
                sheet.write(row, column, value)
    return _saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values:
                row.addElement(_ods_cell(value))
    return _saved(book)


def ods_of(xml):
    """An OpenDocument file around hand-written tables."""
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": f"<a>{xml}</a>"})


WORKBOOKS = [xlsx, xls, ods]


def _ods_cell(value):
    if value == "":
        return table.TableCell()
    if isinstance(value, Shown):
        cell = table.TableCell(valuetype="percentage" if "%" in value.format else "float", value=value.value)
    elif isinstance(value, bool):
        cell = table.TableCell(valuetype="boolean", booleanvalue=value)
    elif isinstance(value, date):
        cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
    elif isinstance(value, int | float):
        cell = table.TableCell(valuetype="float", value=value)
    else:
        cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value.text if isinstance(value, Shown) else str(value)))
    return cell


def _filled(rows):
    return ((row, column, value) for row, each in enumerate(rows) for column, value in enumerate(each) if value != "")


def _saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
