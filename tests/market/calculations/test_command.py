import io
import json
import random
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from citygate.cli import main
from common.dates import BELGIUM
from common.gas_time import GAS, HOUR
from formats.balance import reading
from formats.tables import long
from formats.tables.writers import Output, to_xlsx
from tests.market.calculations.oracle import shared

SIX, SEVEN = "2026-01-15T06:00:00+01:00", "2026-01-15T07:00:00+01:00"
HEADERS = {
    "infeed": "gos,start,infeed,production",
    "metered": "gos,start,dso,shipper,energy",
    "portfolio": "gos,dso,shipper,segment,yearly_volume",
}
USUAL = {
    "infeed": [f"G,{SIX},120.00,0.25", f"G,{SEVEN},10,"],
    "metered": [f"G,{SIX},B,Z,20.25", f"G,{SEVEN},B,Z,11"],
    "portfolio": ["G,B,X,EAV,3000000000", "G,A,Y,SMR3,1000000000", "G,A,Y,RMV,2000000000", "G,A,X,EMV,3000000000"],
}
SHARES = [("A", "X"), ("A", "Y"), ("B", "X"), ("B", "Z")]
EXPECTED = [
    {"gos": "G", "start": start, "dso": dso, "shipper": shipper, "energy": energy}
    for start, energies in ((SIX, "33.34 33.33 33.33 20.25"), (SEVEN, "-0.34 -0.33 -0.33 11.00"))
    for (dso, shipper), energy in zip(SHARES, energies.split(), strict=True)
]


@pytest.fixture
def run(tmp_path, capsysbinary):
    """A table is its rows, or with its header as text, or None for no file."""

    def command(*options, path=tmp_path, **tables):
        for name, rows in (USUAL | tables).items():
            if rows is not None:
                text = rows if isinstance(rows, str) else "\n".join([HEADERS[name], *rows, ""])
                (tmp_path / f"{name}.csv").write_bytes(text.encode())
        status = main(["balance", str(path), *(options or ("--format", "json"))])
        out, err = capsysbinary.readouterr()
        assert status == (0 if out or "--output" in options else 2)
        return json.loads(out) if out and not options else out, err.decode()

    return command


def test_each_hour_is_handed_out_to_the_hundredth_and_a_negative_one_with_a_warning(run):
    result, told = run()
    assert result == {"allocations": EXPECTED, "residues": []}
    assert told == f"warning: G: RLP0 is negative, as more is metered than came in. Hours: 1, from {SEVEN} on.\n"


def test_without_a_portfolio_rlp0_is_a_residue_in_every_format(run):
    tables = {"infeed": [f"=G,{SIX},1000005.5,0", f"H,{SIX},0,0"], "metered": [f'=G,{SIX},A,"X, ""é""",1000000.05']}
    tables["portfolio"] = []
    result, told = run(**tables)
    assert result == {
        "allocations": [{"gos": "=G", "start": SIX, "dso": "A", "shipper": 'X, "é"', "energy": "1000000.05"}],
        "residues": [{"gos": "=G", "start": SIX, "energy": "5.45"}],
    }
    assert "=G has no portfolio" in told
    lines = run("--format", "csv", **tables)[0].decode("utf-8-sig").splitlines()
    assert lines == [HEADERS["metered"], f'\'=G,{SIX},A,"X, ""é""",1000000.05', f"'=G,{SIX},,,5.45"]
    assert run("--format", "table", **tables)[0].decode().splitlines()[2].split() == ["=G", SIX, "(residue)", "5.45"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(run("--format", "xlsx", **tables)[0]))
    assert book.get_sheet_by_name("allocations").to_python()[1] == ["=G", SIX, "A", 'X, "é"', 1000000.05]
    assert book.get_sheet_by_name("residues").to_python()[1] == ["=G", SIX, 5.45]


def test_a_dutch_workbook_reads_like_the_folder_and_loads_no_django(tmp_path):
    six, seven = datetime(2026, 1, 15, 6), datetime(2026, 1, 15, 7)
    tables = [
        Output("Invoeding", ["GOS", "Begin", "Infeed (kWh)", "Productie"], [["G", six, 120, 0.25], ["g", seven, 10]]),
        Output("AMR", ["GOS", "Van", "DNB", "Bevrachter", "Energie"], [["G", six, "B", "Z", 20.25]]),
        Output("Blad3", ["GOS", "Van", "DNB", "Bevrachter", "Energie"], [["G", "15/01/2026 7:00", "b", "z", "11,0"]]),
        Output("Portfolio", ["GOS", "DNB", "VNG", "Segment", "SJV"], [row.split(",") for row in USUAL["portfolio"]]),
    ]
    (tmp_path / "in.xlsx").write_bytes(to_xlsx(tables))
    program = "import sys; from citygate.cli import main; sys.exit(main() or 'django' in sys.modules)"
    command = [sys.executable, "-c", program, "balance", tmp_path / "in.xlsx", "--output", tmp_path / "out.json"]
    subprocess.run(command, check=True, capture_output=True)
    assert json.loads((tmp_path / "out.json").read_text())["allocations"] == EXPECTED


@pytest.mark.parametrize("order", [1, -1])
def test_octobers_repeated_hour_goes_by_the_order_of_the_rows(run, order):
    hours = [f"2026-10-25 0{hour}:00" for hour in (0, 1, 2, 2, 3)]
    result, _told = run(
        infeed=[f"G,{hour},{number + 10},0" for number, hour in enumerate(hours)][::order],
        metered=[f"G,{hour},A,{shipper},{number}" for number, hour in enumerate(hours) for shipper in "YZ"][::order],
        portfolio=["G,A,X,EAV,1"],
    )
    assert [(each["start"][11:], each["energy"]) for each in result["allocations"][6:12]] == [
        *(("02:00:00+02:00", energy) for energy in ("8.00", "2.00", "2.00")),
        *(("02:00:00+01:00", energy) for energy in ("7.00", "3.00", "3.00")),
    ]


def test_what_is_rounded_left_out_or_taken_as_zero_is_told(run):
    result, told = run(
        infeed=["G,2026-01-15T23:00Z,1000.005,0", "G,2026-01-16T00:00Z,1,0"],
        metered=["G,2026-01-16 00:00,A,X,0"],
        portfolio=["G,A,X,EAV,5", "G,A,Y,AMR,5", "H,A,X,EAV,5"],
    )
    assert [(each["start"][11:16], each["energy"]) for each in result["allocations"]] == [
        ("00:00", "1000.01"),
        ("01:00", "1.00"),
    ]
    for part in ("rounded to 2", "row 3: AMR points are metered", "row 4: This GOS has no infeed", "taken as 0: 1."):
        assert part in told


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"infeed": [*USUAL["infeed"], "g,2026-01-15T05:00Z,1,0"]}, "row 4: This is a duplicate of infeed.csv, row 2"),
        ({"metered": USUAL["metered"] * 2}, "metered.csv, row 5: This is a duplicate of metered.csv, row 3"),
        ({"portfolio": ["G,A,X,EAV,1", "G,A,X,eav,2"]}, "row 3: This is a duplicate of portfolio.csv, row 2"),
        ({"metered": [f"H,{SIX},A,X,1"]}, "metered.csv, row 2: The table “infeed” has no row for this GOS and hour."),
        ({"portfolio": ["G,A,X,S41,1"]}, "row 2, column “segment”: “S41” is not one of: SMR3, RMV, EMV, EAV"),
        ({"portfolio": ["G,A,X,EAV,-1"]}, "row 2, column “yearly_volume”: -1 is outside"),
        ({"metered": [f"G,{SIX},A,,1"]}, "row 2, column “shipper”: A value is required"),
        ({"infeed": [f"G,{SIX},,0"]}, "row 2, column “infeed”: A value is required"),
        ({"infeed": ["G,2026-01-15 06:15,1,0"]}, "row 2, column “start”: This is not the start of an hour."),
        ({"infeed": ["G,2026-01-15,1,0"]}, "row 2, column “start”: This row needs both a day and a time."),
        ({"infeed": ["G,2026-03-29 02:00,1,0"]}, "row 2, column “start”: That time does not exist"),
        ({"infeed": ["G,2026-10-25 02:00,1,0"]}, "row 2, column “start”: The clocks show this time twice"),
        ({"infeed": f"gos,start,infeed (MWh),production\nG,{SIX},1,0\n"}, "read in kWh, not in “MWh”"),
        ({"infeed": f"gos;start;infeed;production\nG;{SIX};812.345;0\n"}, "can be read in two ways"),
        ({"infeed": []}, "The table “infeed” has no data rows."),
        ({"portfolio": None}, "The table “portfolio” is missing."),
    ],
)
def test_bad_input_is_refused_with_its_row_and_cause(run, tables, cause):
    out, told = run(**tables)
    assert not out and cause in told


def test_the_result_does_not_replace_its_input_or_pass_the_limit(run, tmp_path, monkeypatch, capsysbinary):
    run()
    assert main(["balance", str(tmp_path), "--output", str(tmp_path / "metered.csv")]) == 2
    monkeypatch.setattr(reading, "MOST_ALLOCATIONS", 7)
    assert "more than 7 allocations" in run()[1]


def long_day():
    """Clock times on the day of 25 hours, and the allocations that an oracle gives."""
    chance, holders = random.Random(8), [(dso, f"200000000{number}") for dso in "AB" for number in range(6)]
    starts = [(GAS.start(date(2026, 10, 24)) + hour * HOUR).astimezone(BELGIUM) for hour in range(25)]
    volumes = [chance.randint(0, 10**10) for _ in holders]
    tables = {"infeed": [], "metered": []}
    tables["portfolio"] = [f"G,{','.join(each)},EAV,{volume}" for each, volume in zip(holders, volumes, strict=True)]
    expected = []
    for start in starts:
        infeed, used = chance.randint(10**8, 10**9), [chance.randint(0, 10 ** chance.randint(1, 7)) for _ in holders]
        tables["infeed"].append(f"G,{start:%Y-%m-%d %H:%M},{Decimal(infeed) / 100},0")
        for (dso, shipper), own, part in zip(holders, used, shared(infeed - sum(used), volumes), strict=True):
            tables["metered"].append(f"G,{start:%Y-%m-%d %H:%M},{dso},{shipper},{Decimal(own) / 100}")
            energy = f"{Decimal(own + part) / 100:.2f}"
            expected.append({"gos": "G", "start": start.isoformat(), "dso": dso, "shipper": shipper, "energy": energy})
    return tables, expected


SAVINGS = {
    "plain": lambda lines: "\n".join(lines) + "\n",
    "windows": lambda lines: "\ufeffsep=;\r\nTitle\r\n" + "\r\n".join(lines).replace(",", ";").replace(".", ","),
    "quoted": lambda lines: "\n".join('"' + line.replace(",", '","').replace(".", ",") + '"' for line in lines),
    "littered": lambda lines: "\n".join([*lines[:99], ",,,,", "", lines[0], *lines[99:], "Total,,,,1", *[",,,,"] * 70]),
    "spaced": lambda lines: "\n".join(line.replace(",", " ,\xa0") if "7" in line else line for line in lines) + "\n",
    "remarks": lambda lines: "\n".join(f'{line},"a,\nb"' for line in lines) + "\n",
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_long_file_gives_the_same_when_read_in_chunks(run, monkeypatch, saving):
    monkeypatch.setattr(long, "CHUNK_BYTES", 1_000)
    tables, expected = long_day()
    assert run(**tables | {"metered": SAVINGS[saving]([HEADERS["metered"], *tables["metered"]])})[0] == {
        "allocations": expected,
        "residues": [],
    }


@pytest.mark.parametrize(
    "line",
    [
        "G,2026-10-24 07:00,A,2000000001,5",
        "G,2026-10-24 07:00,A,,5",
        "G,2026-10-24 07:00,B,new,5,5",
        "G,2026-10-24 07:00,B,new,1.2.3",
        "G,2026-10-24 07:30,B,new,5",
        "H,2026-10-24 07:00,A,2000000001,5",
        'G,2026-10-24 07:00,"B"x,new,5',
    ],
)
def test_a_fault_deep_in_a_long_file_is_told_as_in_a_short_one(run, monkeypatch, line):
    tables, _expected = long_day()
    tables["metered"][150:150] = [",,,,", line]
    in_full = run(**tables)[1]
    assert "metered.csv, row 153" in in_full
    monkeypatch.setattr(long, "CHUNK_BYTES", 1_000)
    assert run(**tables)[1] == in_full
