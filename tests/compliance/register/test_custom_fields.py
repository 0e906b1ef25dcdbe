from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest

from common.faults import Place
from common.questions import Questions
from compliance.register.exported import Export
from compliance.register.merging import merge
from compliance.register.merging.state import Merge
from compliance.register.writing import tables_of
from formats.tables.layout import Layout
from formats.tables.reader import Row
from formats.tables.sheet import Sheet
from stations.columns import STATIONS
from stations.columns.custom_fields import FieldDefinition, column_of
from tests.compliance.register.builders import FLAT, TODAY, changes, error, load, remarks, stored, tables
from tests.compliance.register.test_export import each_form

FIELDS = """naam,veld van,type,keuzes,partij
Key,station,keuze,"A+
A-
onbekend
=1",
Key,station,tekst,,NOORD
Painted,station,datum,,
Weight (kg),teller,getal,,
"""


def cells(merged, kind):
    """The filled values of each station or meter, by the field's heading."""
    fields = merged.register.fields().items()
    return [
        {field.heading: row[name] for name, field in fields if row.get(name) is not None}
        for row in merged.register.values(kind)
    ]


@each_form
def test_export_load_export_gives_the_same_fields_and_values(write):
    stations = "station,dso,series,Key,NOORD: Key,Painted\n010,NOORD,yes,a-,'geen,1/2/2020\n020,ZUID,no,onbekend,007,\n"
    meters = "station,line,serial,installed_on,Weight (kg)\n010,1,A,,812.345\n"
    first = load(tables(fields=FIELDS, stations=stations, meters=meters, spares="serial,Weight (kg)\nS,0\n"))
    second = load(exported := write(tables_of(first.register)))
    assert cells(second, "stations") == [
        {"Key": "A-", "NOORD: Key": "geen", "Painted": date(2020, 2, 1)},
        {"Key": "onbekend", "NOORD: Key": "007"},
    ]
    assert cells(second, "meters") == [{"Weight (kg)": Decimal("812.345")}, {"Weight (kg)": 0}]
    assert (tables_of(second.register), remarks(second)) == (tables_of(first.register), "")
    assert changes(load(exported, onto=first)) == []


def test_a_flat_list_takes_the_stored_fields_of_both_and_skips_their_total():
    flat = f"{FLAT},painted,Weight (kg)\n010,NOORD,yes,1,A,2001-05-14,,5\n,,,2,B,2001-05-14,2020-01-31,7\n,,,,,,,12\n"
    merged = load(flat, onto=load(tables(fields=FIELDS)))
    assert cells(merged, "stations") == [{"Painted": date(2020, 1, 31)}, {}]
    assert cells(merged, "meters") == [{"Weight (kg)": 5}, {"Weight (kg)": 7}]


@pytest.mark.parametrize("header", ["Painted (roof)", "Weight (kg)", "Dog"])
def test_a_header_that_may_mean_something_else_is_not_taken_for_a_field(header):
    fields = FIELDS + "Dog,station,tekst,,NOORD\nDog,station,tekst,,ZUID\n"
    merged = load(tables(fields=fields, stations=f"station,dso,series,{header}\n010,NOORD,yes,2020-01-01\n"))
    assert cells(merged, "stations") == [{}]
    assert f"column “{header}”: This column is not known" in remarks(merged)


@pytest.mark.parametrize(
    ("others", "fault"),
    [
        ({"stations": "station,dso,series,Key\n010,NOORD,yes,A\n"}, "row 2, column “Key”: “A” is not one of: A+, A-"),
        ({"fields": "name,of,type\nMerk,meter,text\n"}, "row 2, column “name”: “Merk” means a built-in column"),
        ({"fields": "name,of,type\nX,meter,text\nx,meter,date\n"}, "row 3, column “name”: Row 2 is about the same"),
        ({"fields": "name,of,type,party\nX,meter,text,OOST\n"}, "row 2, column “party”: “OOST” is not a party"),
    ],
)
def test_a_fault_in_a_field_or_a_value_has_its_place(others, fault):
    assert fault in error(tables(**{"fields": FIELDS} | others))


def test_rows_that_are_made_from_another_sheet_add_a_field_with_its_values():
    register, faults = stored(load(tables(fields=FIELDS))), []
    field, layout = FieldDefinition("Dog", "station", "text"), Layout(Sheet("file", "", []), STATIONS, {}, {}, [])
    rows = defaultdict(list, fields=[Row(field.as_row(), 1, layout)])
    rows["stations"] = [
        Row({"station": "020", "dso": "ZUID", "series": False, column_of(field).name: "Rex"}, 2, layout)
    ]
    merge(Merge(register, TODAY, Place("file"), faults, Questions()), rows, Export())
    assert (faults, register["stations"][1].changed) == ([], {column_of(field).name: "Rex"})
    assert [each.name for each in register.writable_fields()] == ["Key", "Painted", "Weight (kg)", "Dog"]
