import csv
import io
import json
from datetime import UTC, datetime

import pytest

from formats import nps
from formats.readings import Sequence
from formats.readings.files import format_of
from formats.readings.summary import summarise
from formats.tables.sources import InputFile
from tests.formats.nps.samples import EAN, NAME, export, faults, gas_day, read, rows
from tests.paths import CASES

EXPECTED = json.loads((CASES / "market/expected.json").read_text())
CLEAN = export(f"{EAN};CONTRACT-INFO:;Site;Hal 1;", gas_day())


def as_spreadsheet(text, **options):
    """With every column imported as text but for two in the header: rows as wide as the widest, and no wider."""
    table = [
        line.rstrip(";").split(";") for line in text.replace("+0100", "100").replace(";05012", ";5012").splitlines()
    ]
    saved, width = io.StringIO(), max(map(len, table))
    csv.writer(saved, **{"delimiter": ";"} | options).writerows(row + [""] * (width - len(row)) for row in table)
    return saved.getvalue()


@pytest.mark.parametrize("name", [name for name in EXPECTED if "EXPORT" in name])
def test_the_cases_give_their_expected_results(name):
    source = InputFile.from_path(CASES / "market" / name)
    readings = format_of(source).read(source, None)
    summary = summarise(readings)
    assert (readings.faults, readings.records) == ([], 3)
    assert EXPECTED[name] == {
        "type": summary.type,
        "totals": {unit: str(total) for unit, total in summary.totals.items()},
        "first": summary.first.isoformat(),
        "last": summary.last.isoformat(),
    }


SAVED = {
    "lf": CLEAN.replace("\r\n", "\n"),
    "cr": CLEAN.replace("\r\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "blank lines and an end mark": CLEAN + "\r\n\r\n\x1a",
    "upper case": CLEAN.replace("Body", "BODY").replace("Subject", "SUBJECT").replace("Created On", "created on"),
    "no colon": CLEAN.replace("INFO:", "INFO"),
    "spaces": CLEAN.replace(";", "; "),
    "formula": CLEAN.replace(EAN, f'="{EAN}"'),
    "spreadsheet": as_spreadsheet(CLEAN).encode("cp1252"),
    "quoted": as_spreadsheet(CLEAN, quoting=csv.QUOTE_ALL),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "cp1252", "utf-16")},
    "utf-16, big-endian": f"\ufeff{CLEAN}".encode("utf-16-be"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(way):
    data = SAVED[way] if isinstance(SAVED[way], bytes) else SAVED[way].encode()
    assert format_of(InputFile("renamed.txt", data)) is nps.READER
    readings = read(data)
    assert (readings.faults, rows(readings)) == ([], rows(read(CLEAN)))
    assert rows(readings)[0]["point"].description == "Chênée"
    assert readings.created_at == datetime(2026, 1, 5, 8, 15, tzinfo=UTC)
    assert (readings.sender, readings.receiver) == ("2000000000022", "2000000000039")


@pytest.mark.parametrize(("count", "refused"), [(0, True), (1, False), (2, False), (3, False), (4, True)])
def test_the_footer_may_or_may_not_count_blank_lines_and_comments(count, refused):
    readings = read(export("# note", "", gas_day(), count=count))
    assert faults(readings) == ([("1.5", None, "")] if refused else [])
    assert [row["line"] for row in rows(readings)] == ([] if refused else [11])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "1.1.7"),
        (b"PK\x03\x04", "1.1"),
        (CLEAN + CLEAN, "1.1"),
        (CLEAN.replace("[MS]", "[To]"), "1.1"),
        (CLEAN.replace("EXPORT91", "EXPORT97"), "1.1.4"),
        (CLEAN.replace("+0100", "+0200"), "1.1.4"),
        (CLEAN.replace(";27;", ";28;"), "1.1.4"),
        (CLEAN.replace("05012026", "32012026"), "1.6"),
        (CLEAN.replace("2000000000039", "2E+12"), "1.1.6.3"),
        (CLEAN.replace("[Subject]", "[Title]"), "1.1.9.4"),
        (CLEAN.replace("[Market];27;\r\n", ""), "1.1.9.7"),
        (CLEAN.replace("[Body Start]", ""), "1.1.9.1"),
        (CLEAN.replace("[Body End]", ""), "1.1.9.2"),
        (as_spreadsheet(CLEAN, delimiter="\t"), "1.2"),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_a_fault_in_header_or_footer_refuses_the_file(content, code):
    readings = read(content)
    assert (readings.refused, readings.blocks, readings.sequence) == (True, [], None)
    assert [fault.code for fault in readings.faults] == [code]


def test_a_file_cut_at_any_byte_is_claimed_and_refused():
    # Its count, 10, cut to 1 would fit the one line that is not blank.
    data = export(gas_day(), *[""] * 9).encode()
    for size in range(len(data.rstrip())):
        source = InputFile(NAME, data[:size])
        assert nps.READER.recognises(source), size
        assert nps.read(source).refused, size


def test_the_subject_tells_nps_from_mia_whatever_the_name():
    infeed = (CASES / "market/infeed-gcv-march.txt").read_bytes()
    assert not nps.READER.recognises(InputFile(NAME, infeed))
    assert not nps.READER.recognises(InputFile("stations.csv", b"station;name\n1;Export91\n"))
    assert nps.READER.recognises(InputFile("headless.csv", CLEAN.encode()[50:]))


def test_the_sequence_number_survives_small_changes_to_the_name():
    altered = [NAME.replace(".CSV", " (1).csv"), f"Copy of {NAME.lower()}", NAME.replace(".", "_"), f"17_{NAME}.txt"]
    for name in [NAME, NAME.replace("(9)", "%289%29"), *altered]:
        assert read(CLEAN, name).sequence == Sequence("2000000000022", "2000000000039", 7)
    renamed = read(CLEAN, "export.csv")
    assert (renamed.sequence, [fault.level for fault in renamed.faults]) == (None, ["note"])
