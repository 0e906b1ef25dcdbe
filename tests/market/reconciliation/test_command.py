import csv
import json
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from citygate.cli import main
from formats.tables.writers import Output, to_xlsx
from market.reconciliation.rules.calendar import window
from tests.market.reconciliation.cases import JUNE, NORTH

RNINFO = """network_point,shipper,supplier,category,month,old,new
North,Beta,S,G1A,2025-02,1000000,1100000
North,Beta,T,G2A,2025-02,1000,1201
North,Alpha,S,G1A,2026-06,723,0
"""
PRICES = "month,price\n2024-01,9\n" + "".join(f"{month:%Y-%m},0.123456739\n" for month in window(JUNE))


def lines(**filled):
    months = {f"{month:%Y-%m}": (0, "0.00") for month in window(JUNE)} | filled
    return [{"month": m, "delta": delta, "price": "0.123456739", "amount": a} for m, (delta, a) in months.items()]


# 723 × 0.123456739 = 89.259…
EXPECTED = {
    "rsinfo": [
        {"shipper": "Alpha", "months": lines(**{"2026-06": (-723, "-89.26")})},
        {"shipper": "Beta", "months": lines(**{"2025-02": (100201, "12370.49")})},
    ]
}


@pytest.fixture
def run(tmp_path, capsys):
    def command(*options, path=tmp_path, **tables):
        for name, text in ({"rninfo": RNINFO, "prices": PRICES} | tables).items():
            if text is not None:
                (tmp_path / f"{name}.csv").write_text(text)
        status = main(["reconcile", str(path), "--month", "2026-06", *map(str, options)])
        return status, *capsys.readouterr()

    return command


def test_it_needs_neither_django_nor_a_database(run, tmp_path):
    assert run()[1].endswith("Alpha receives 89.26 EUR.\nBeta pays 12370.49 EUR.\n")
    program = "import sys; sys.modules['django'] = None; from citygate.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "reconcile", tmp_path, "--month", "202606", "--format", "json"]
    done = subprocess.run(command, capture_output=True, check=True)
    assert (json.loads(done.stdout), done.stderr) == (EXPECTED, b"")


def test_dutch_files_and_a_workbook_with_date_cells_give_the_same(run, tmp_path):
    dutch = {
        "rninfo": "Reconciliatie\n\nNetgebied;Shipper;Leverancier;Categorie;Maand;Oud (MJ);Nieuw [MJ]\n"
        "North;Beta;S;g1a;202502;1.000.000;1.100.000\nNorth;Beta;T;G2A;feb 2025;1.000;1.201\n"
        "North;Alpha;S;G1A;01/06/2026;723;0\nTotaal;;;;;1.001.723;1.101.201\n",
        "prices": None,
        "gasprijzen": PRICES.replace(",", ";").replace(".", ",").replace("month;price", "Maand;Prijs (Euro / MJ)"),
    }
    assert json.loads(run("--format", "json", **dutch)[1]) == EXPECTED
    header, *rows = csv.reader(RNINFO.splitlines())
    typed = [[*row[:4], date.fromisoformat(f"{row[4]}-01"), int(row[5]), int(row[6])] for row in rows]
    priced = [(int(f"{month:%Y%m}"), Decimal("0.123456739")) for month in window(JUNE)]
    (book := tmp_path / "book.xlsx").write_bytes(
        to_xlsx([Output("Sheet1", header, typed), Output("Sheet2", ("month", "price"), priced)])
    )
    assert json.loads(run("--format", "json", path=book)[1]) == EXPECTED


def test_results_as_files_even_beside_the_input(run, tmp_path):
    for name in ("out.csv", "out.xlsx", "out.csv"):
        assert run("--output", tmp_path / name)[:2] == (0, "")
    assert "Alpha,2026-06,-723,0.123456739,-89.26" in (tmp_path / "out.csv").read_text()
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("rsinfo").to_python()
    assert (len(rows), rows[18]) == (35, ["Beta", "2025-02", 100201, 0.123456739, 12370.49])
    assert run("--output", tmp_path / "prices.csv")[0] == 2
    assert (tmp_path / "prices.csv").read_text() == PRICES


@pytest.mark.parametrize(
    ("table", "old", "new", "told"),
    [
        ("rninfo", "2026-06", "2026-07", "row 4, column “month”: 2026-07 is not among the 17 months from 2025-02"),
        ("rninfo", "T,G2A", "S,G1A", "row 3, column “month”: An earlier row has the same"),
        ("rninfo", "723,0", "723,", "row 4, column “new”: A value is required"),
        ("rninfo", "723,0", "723.5,0", "row 4, column “old”: 723.5 is not a whole number"),
        ("rninfo", "723,0", "7-23,0", "row 4, column “old”: “7-23” is not a number"),
        ("rninfo", "723,0", "723,-1000000000000", "row 4, column “new”: -1000000000000 is outside the range"),
        ("rninfo", "G2A", "G9", "row 3, column “category”"),
        ("rninfo", "North", "2.00000E+17", "row 2, column “network_point”: A spreadsheet has rounded"),
        ("rninfo", "North", NORTH[:15] + "000", "row 2, column “network_point”: A spreadsheet has rounded"),
        ("rninfo", ",old,", ",old (kWh),", "read in MJ, not in “kWh”"),
        ("rninfo", ",old,", ",old (m³),", "read in MJ, not in “m³”"),
        ("rninfo", ",old,", ",former,", "“old” is missing"),
        ("prices", "price", "price (ct/MJ)", "read in EUR/MJ"),
        ("prices", "2025-03", "2024-03", "prices.csv: There is no gas price for: 2025-03."),
        ("prices", "2024-01", "2025-02", "row 3, column “price”: Row 2 gives another price"),
        ("prices", "0.123456739", "0.1234567391", "more than 9 decimals"),
        ("prices", PRICES, "", "The table “prices” is missing"),
    ],
    ids=lambda each: each[:16],
)
def test_bad_input_gets_its_row_and_cause(run, table, old, new, told):
    status, result, errors = run(**{table: {"rninfo": RNINFO, "prices": PRICES}[table].replace(old, new, 1)})
    assert (status, result) == (2, "")
    assert told in errors
