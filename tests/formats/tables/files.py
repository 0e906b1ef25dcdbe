"""Files to read, written by other libraries than the ones that the product reads with."""

import csv
import io
import zipfile
from dataclasses import dataclass
from datetime import date

import openpyxl
import xlwt
from odf import opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter


@dataclass(frozen=True)
class Shown:
    """A number with a format: `Shown(731, "00000", "00731")`."""

    value: float
    format: str
    text: str


@dataclass(frozen=True)
class Struck:
    """A value that is struck through, with perhaps some text after it that is not."""

    value: object
    rest: str = ""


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


def xlsx(sheets, prepare=None, hidden_rows=(), hidden_columns=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value in _filled(rows):
            cell = sheet.cell(row + 1, column + 1, value.value if isinstance(value, Shown | Struck) else value)
            if isinstance(value, Shown):
                cell.number_format = value.format
            elif isinstance(value, Struck) and value.rest:
                cell.value = CellRichText(TextBlock(InlineFont(strike=True), value.value), value.rest)
            elif isinstance(value, Struck):
                cell.font = Font(strike=True)
        for row in hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for column in hidden_columns:
            sheet.column_dimensions[get_column_letter(column + 1)].hidden = True
    if prepare:
        prepare(book)
    return _saved(book)


def xls(sheets, hidden_rows=(), hidden_columns=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value in _filled(rows):
            if isinstance(value, Shown):
                sheet.write(row, column, value.value, xlwt.easyxf(num_format_str=value.format))
            elif isinstance(value, Struck) and value.rest:
                sheet.write_rich_text(
                    row, column, [(value.value, xlwt.easyfont("struck_out on")), (value.rest, xlwt.Font())]
                )
            elif isinstance(value, Struck):
                sheet.write(row, column, value.value, xlwt.easyxf("font: struck_out on"))
            elif isinstance(value, date):
                sheet.write(row, column, value, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
            else:
                sheet.write(row, column, value)
        for each in (*map(sheet.row, hidden_rows), *map(sheet.col, hidden_columns)):
            each.hidden = True
    return _saved(book)


def ods(sheets, hidden_rows=(), hidden_columns=()):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, family in (("ce1", "table-cell"), ("T1", "text")):
        book.automaticstyles.addElement(struck := style.Style(name=name, family=family))
        struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for column in range(max(hidden_columns, default=-1) + 1):
            sheet.addElement(table.TableColumn(visibility="collapse" if column in hidden_columns else "visible"))
        for index, values in enumerate(rows):
            sheet.addElement(row := table.TableRow(visibility="filter" if index in hidden_rows else "visible"))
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
    if isinstance(value, Struck) and value.rest:
        (cell := table.TableCell(valuetype="string")).addElement(paragraph := text.P())
        paragraph.addElement(text.Span(stylename="T1", text=value.value))
        paragraph.addText(value.rest)
        return cell
    if isinstance(value, Struck):
        (cell := _ods_cell(value.value)).setAttribute("stylename", "ce1")
        return cell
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
