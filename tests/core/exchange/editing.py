"""An export in someone's spreadsheet, and loading it again."""

import io

import openpyxl
from django.urls import reverse

from compliance.assessments import differences
from compliance.models import Control
from tests import world
from tests.core.exchange.inbox import load, said, send
from tests.stations.actions import stored

# At station 101, once one of its meters was revised on 1 January 2020.
AFTER_A_REVISION = {"series_check": "2027-02-01", "station_control": "2035-01-01"}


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


def apply(client, book, *answers):
    """Load it, and see that a second load finds nothing to do or to ask."""
    file = load(client, bytes(book), answers=answers)
    assert list(differences()) == []
    again = send(client, bytes(book))
    assert again.status == "unchanged", said(again)
    return file


def cells(kind, *names):
    return sorted(tuple(str(row[name]) for name in names) for row in stored()[kind])


def patch(route, pk, **values):
    response = world.api("TSO").patch(f"/api/v1/{route}/{pk}/?confirm=true", values, format="json")
    assert response.status_code == 200, response.content


def revision():
    return world.find(Control, meter__serial="N-3").pk
