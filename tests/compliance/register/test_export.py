import io

import openpyxl
import pytest

from common.messages import Translator
from compliance.register.writing import tables_of, template
from formats.tables.sources import InputFile
from formats.tables.writers import to_csv, to_xlsx
from tests.compliance.register.builders import CHECKS, COSTS, METERS, changes, content, load, only, tables, values
from tests.formats.tables.files import xlsx, zipped
from tests.paths import CASES


def as_zip(outputs):
    return zipped({f"{output.name}.csv": to_csv(output) for output in outputs})


each_form = pytest.mark.parametrize("write", [as_zip, to_xlsx])

EVERYTHING = tables(
    stations="station,dso,series,ean,gos,pressure_max,latitude\n010,NOORD,yes,541449000000123467,Gent,14.725,-50.1234567\n"
    "TOTAL,ZUID,no,,,,\n",
    meters=METERS + "010,1,00731,,\n010,2,8812345678901234567,2001-05-14,\nTOTAL,1,,,\n",
    volumes="station,year,volume\n010,2025,0\nTOTAL,2025,5000001\n",
    changes="station,from,series\n010,2027-01-01,no\n",
    controls="serial,date,kind,outcome\n00731,2016-04-05,revision,fail\n00731,2016-04-05,revision,pass\n",
    series_checks=CHECKS + "010,2020-01-01,1,812.345,2,12345678901.123456,,,,\n010,2021-01-01,,,,,,,,pass\n",
    costs=COSTS + "010,2016-04-05,revision,-12.5,tso,007\n",
    lines="station,line\n010,3\n",
    spares="serial,dso\nS1,ZUID\n",
)
HOSTILE = [
    *("onbekend", "'geen"),
    *("=1+1", "+32 2", "-5", "@home", "'=1", "''=1", "'007", "'s-Gravenwezel", "007", "1.000", "5E+17", "31/12/2019"),
    *(
        'say "no" , twice',
        '"',
        "a;b,c",
        "one\ntwo",
        "one\n\n=two",
        "<r>a & b</r>",
        "_x0041_",
        "sep=;",
        "Total",
        "日本 é",
    ),
]


@each_form
@pytest.mark.parametrize(
    "data", [EVERYTHING, InputFile.from_path(CASES / "rules" / "register").data], ids=["odd", "rules"]
)
def test_export_load_export_gives_the_same_data(write, data):
    first = load(data)
    exported = write(tables_of(first.register))
    second = load(exported)
    assert content(second) == content(first)
    assert tables_of(second.register) == tables_of(first.register)
    assert changes(load(exported, onto=first)) == []


@each_form
def test_any_text_comes_back_as_it_was(write):
    texts = [*HOSTILE, '="x"']
    stations = "station,dso,series\n" + "".join(f"{number:03},N,no\n" for number in range(len(texts)))
    register = load(only(stations=stations, meters=METERS)).register
    for station, text in zip(register.values("stations"), texts, strict=True):
        station["remarks"] = text
    assert values(load(write(tables_of(register))), "stations", "remarks") == texts


def test_an_export_does_not_depend_on_the_order_of_records():
    register = load(EVERYTHING).register
    before = tables_of(register)
    for records in register.records.values():
        records.reverse()
    assert tables_of(register) == before


@pytest.mark.parametrize("flat", [True, False])
def test_a_filled_in_template_loads_without_warnings(flat):
    cells = {"station": "010", "dso": "N", "series": "Yes", "line": "1", "serial": "007"}
    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(to_xlsx(template(Translator(), flat)))):
        sheets[sheet.title] = rows = [[cell or "" for cell in row] for row in sheet.values]
        if sheet.title in ("list", "stations", "meters"):
            rows.append([cells.get(name, "") for name in rows[0]])
    merged = load(xlsx(sheets))
    assert values(merged, "placements", "station", "line", "serial") == [("010", "1", "007")]
    assert {fault.code for fault in merged.faults} == {"created"}
