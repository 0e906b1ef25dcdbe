"""An export in someone's spreadsheet."""

import io

import openpyxl
from django.urls import reverse


class Workbook:
    """Rows are dicts by header. `bytes(workbook)` saves it."""

    def __init__(self, data):
        self.sheets, self.headers = {}, {}
        for sheet in openpyxl.load_workbook(io.BytesIO(data)):
            header, *rows = sheet.values
            self.headers[sheet.title] = list(header)
            self.sheets[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]

    @classmethod
    def of(cls, client):
        return cls(client.get(reverse("register-export")).content)

    def __getitem__(self, sheet):
        return self.sheets[sheet]

    def row(self, sheet, /, **cells):
        (row,) = (row for row in self[sheet] if all(str(row[name]).startswith(text) for name, text in cells.items()))
        return row

    def copy(self, sheet, row, /, **cells):
        self[sheet].append(row | cells)

    def replace(self, names):
        """Find and replace, of whole cells, in all sheets."""
        for row in (row for rows in self.sheets.values() for row in rows):
            row.update({column: names[cell] for column, cell in row.items() if cell in names})

    def __bytes__(self):
        workbook, data = openpyxl.Workbook(), io.BytesIO()
        workbook.remove(workbook.active)
        for name, rows in self.sheets.items():
            sheet = workbook.create_sheet(name)
            for cells in (self.headers[name], *([row.get(each) for each in self.headers[name]] for row in rows)):
                sheet.append(cells)
        workbook.save(data)
        return data.getvalue()
