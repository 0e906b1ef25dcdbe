import json
import subprocess
import sys

import pytest

from citygate.cli import main
from formats.tables import limits
from tests.formats.mia.examples import BODIES, example
from tests.formats.mia.files import INFEED, MARKET, edited
from tests.formats.mia.test_shippers import CSV as SHIPPERS_CSV
from tests.paths import ROOT

EXPECTED = json.loads((MARKET / "expected.json").read_text())


@pytest.fixture
def inspect(capsys):
    def run(path, *arguments):
        status = main(["inspect", str(path), *arguments])
        output = capsys.readouterr().out
        return status, json.loads(output) if "json" in arguments else output

    return run


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_expected_result(inspect, name):
    path = ROOT.parent / "shared" / name.removeprefix("../../") if "public/" in name else MARKET / name
    if "public/" in name and not path.exists():
        pytest.skip("the real export is not in ../shared/public")
    status, report = inspect(path, "--format", "json")
    assert (status, {key: report[key] for key in EXPECTED[name]}) == (0, EXPECTED[name])


def test_a_refused_value_is_listed_with_its_place_and_the_exit_is_still_0(inspect, tmp_path):
    (path := tmp_path / "infeed.txt").write_bytes(edited(INFEED, {8: "3408,911"}))
    message = "“3408,911” has more than 2 decimals. The value is refused."
    status, report = inspect(path, "--format", "json")
    assert (status, report["refused"], report["totals"]["D90"]) == (0, False, "836810.07")
    assert report["faults"] == [
        {"level": "error", "code": "1.1.5.1", "line": 9, "sheet": "", "column": "VOL01", "message": message}
    ]
    assert inspect(path)[1].splitlines() == [
        f"error 1.1.5.1: row 9, column “VOL01”: {message}",
        "",
        "Type       mia/INFEED-GCV",
        "Records    12",
        "First      2026-10-23 05:00+01:00",
        "Last       2026-10-26 05:00+01:00",
        "Total D90    836,810.07 m³(n)",
        "Total KWH  9,671,290.51 kWh",
        "Result     read, except what the errors refuse",
    ]


@pytest.mark.parametrize(
    ("data", "kind", "cause"),
    [
        (INFEED[:5_000], "mia/INFEED-GCV", "Is the file complete?"),
        (b"", None, "The file is empty."),
        (b"Dear colleague,\n", None, "This is not a MIA message"),
        (bytes(range(256)), None, "This is not a MIA message"),
        ("[SUBJECT];GRF;2.0.0;\n".encode("utf-16-be"), None, "UTF-16 with a byte order mark"),
        (b"x" * (limits.MIB + 1), None, "larger than the limit of 1 MiB"),
        (None, None, "cannot be read"),
    ],
    ids=["cut", "empty", "letter", "binary", "encoding", "large", "absent"],
)
def test_a_refused_file_exits_2_and_still_gets_its_report(inspect, tmp_path, monkeypatch, data, kind, cause):
    monkeypatch.setattr(limits, "BULK_BYTES", limits.MIB)
    path = tmp_path / "file.txt"
    if data is not None:
        path.write_bytes(data)
    status, report = inspect(path, "--format", "json")
    [fault] = report.pop("faults")
    assert (status, fault["level"]) == (2, "error")
    assert report == {"type": kind, "refused": True, "records": 0, "totals": {}, "first": None, "last": None}
    assert cause in fault["message"]
    assert cause in inspect(path)[1]


def test_inspect_loads_no_django():
    code = "import sys; from citygate.cli import main; sys.exit(main(sys.argv[1:]) or 'django' in sys.modules)"
    command = [sys.executable, "-c", code, "inspect", str(MARKET / "infeed-gcv-march.txt")]
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("subject", "records", "totals", "first", "last"),
    [
        ("PORTFOLIO", 3, {"KWH": "139524.99"}, "2004-10-14T05", "2004-10-15T04"),
        ("CLIENTSWITCH", 2, {}, "2004-08-01T05", "2004-09-01T04"),
        ("HMETERING", 2, {"KWH": "33333.47"}, "2011-10-12T22", "2011-10-12T22"),
        # Its own S98 line for consumption: 3162.04 + 23 x 2344.03.
        ("ALLOCATION", 8, {"KWH": "57074.73"}, "2004-03-01T06", "2004-03-02T05"),
        ("ICFDAI", 3, {"KWH": "989.78"}, "2007-09-01T05", "2007-10-01T04"),
        ("GRF", 2, {}, "2004-09-01T05", "2004-09-03T04"),
        ("FAULTMESSAGE", 2, {}, None, None),
        ("ARS-SHIPPER-COMBINATIONS", 2, {}, "2010-02-01T06", "2010-03-01T05"),
    ],
)
def test_every_kind_of_mia_message_is_summarised(inspect, tmp_path, subject, records, totals, first, last):
    (path := tmp_path / "message").write_bytes(example(subject) if subject in BODIES else SHIPPERS_CSV.encode())
    first, last = (hour and f"{hour}:00:00+01:00" for hour in (first, last))
    expected = {"type": f"mia/{subject}", "records": records, "totals": totals, "first": first, "last": last}
    assert inspect(path, "--format", "json") == (0, expected | {"refused": False, "faults": []})


def test_a_refused_message_without_metering_data_keeps_its_type(inspect, tmp_path):
    (path := tmp_path / "message").write_bytes(example("ALLOCATION")[:-50])
    status, report = inspect(path, "--format", "json")
    assert (status, report["type"], report["records"], report["first"]) == (2, "mia/ALLOCATION", 0, None)
