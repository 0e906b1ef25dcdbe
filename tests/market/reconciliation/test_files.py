"""Messages as JSON and as tables, without a database."""

import json
from datetime import date, datetime

import pytest

from common.faults import BadValue
from formats.tables.months import Month
from formats.tables.sources import InputFile
from formats.tables.style import Style
from formats.tables.writers import to_csv, to_xlsx
from market.reconciliation.files.documents import as_file, rninfo_document, rsinfo_document
from market.reconciliation.files.reading import rninfo_in, rsconf_in, rsinfo_in
from market.reconciliation.files.tables import rninfo_table, rsinfo_table
from market.reconciliation.rules.rsinfo import make_rsinfo
from tests.market.reconciliation.cases import JULY, JUNE, ONE, moved, prices

MESSAGE = moved(JULY, JUNE, -1500)
TEXT = as_file("rninfo", [rninfo_document(MESSAGE)]).decode()
STYLE = Style(date(2026, 12, 25))


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-06", "202606", 202606.0, "202606.0", "2026/6", "2026.06", "06/2026", "6-2026", "juin 2026", "Jun-26"),
        *("2026-06-01", "1/6/2026", "30/06/2026", "2026-06-01 00:00:00", 46174.0, JUNE, datetime(2026, 6, 1)),
    ],
)
def test_a_month_is_read_as_people_write_it(cell):
    assert Month().read(cell, STYLE) == JUNE


@pytest.mark.parametrize("cell", ["2026", 2026.0, "2026-13", "2026.1", 2026.1, "6/1/2026", "06-26", "062026", 1e400])
def test_what_may_be_another_month_is_refused(cell):
    with pytest.raises(BadValue, match="is not a month"):
        Month().read(cell, STYLE)


def test_what_is_written_is_read_back():
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert rninfo_in(InputFile("a.json", TEXT.encode(encoding))).messages == [MESSAGE]
    for data in (to_csv(rninfo_table([MESSAGE])), to_xlsx([rninfo_table([MESSAGE])])):
        (draft,) = rninfo_in(InputFile("a", data)).messages
        assert (draft.month, draft.series, draft.mmcf) == (JULY, MESSAGE.series, MESSAGE.mmcf)
    made = make_rsinfo([MESSAGE], JULY, prices(JULY, "0.123456789"), "TSO")
    assert rsinfo_in(InputFile("a", as_file("rsinfo", map(rsinfo_document, made))), "TSO").messages == made
    assert [each.lines for each in rsinfo_in(InputFile("a", to_csv(rsinfo_table(made))), "TSO").messages] == [
        each.lines for each in made
    ]
    (answer,) = rsconf_in(InputFile("a.csv", f"Van;Aan;Bericht-id;Retourcode\n{ONE};TSO;X;0\n".encode())).messages
    assert (answer.header.sender, answer.code) == (ONE, "000")


@pytest.mark.parametrize(
    ("old", "new", "code", "told"),
    [
        ('"new": -500', '"new": -500.5', "40G", "combinations[0].months[15].new”: -500.5 is not a whole number"),
        ('"new": -500', '"new": "1.000"', "40G", "1.000 is not a whole number"),
        ('"new": -500', '"new": true', "40G", "A text or a number"),
        ('"new": -500', '"new": NaN', "40G", "A text or a number"),
        ('"new": -500', '"new": 1e999999999', "40G", "is not a number"),
        ('"new": -500', '"new": 1000000000000', "40G", "outside the range"),
        ('"new": -500', '"neu": -500', "40G", "A value is required"),
        ('"new": -500', '"new": -500, "new": 0', "40G", "the same name twice"),
        ('"G1A"', '"G1B"', "40G", "not one of: G1A"),
        ('"mmcf": [', '"mmcf": 1, "x": [', "40G", "A list is required"),
        ("]}\n", "", "40G", "row 1: This is not valid JSON"),
        ("]}\n", '], "rsconf": []}', "40G", "must hold one list"),
        ("[{", "[" * 100_000, "40G", "not valid JSON"),
        ('"2025-04", "old"', '"2025-03", "old"', "55G", "This month is given twice"),
    ],
    ids=lambda each: each[:24],
)
def test_json_that_cannot_be_read_gets_its_place_and_return_code(old, new, code, told):
    contents = rninfo_in(InputFile("a.json", TEXT.replace(old, new, 1).encode()))
    ((_, (fault,)),) = contents.unreadable
    assert (contents.messages, fault.code) == ([], code)
    assert told in str(fault)


def test_an_unreadable_message_keeps_its_id():
    document = rninfo_document(MESSAGE)
    document["combinations"] *= 2
    ((message_id, (fault,)),) = rninfo_in(InputFile("a", json.dumps({"rninfo": [document]}).encode())).unreadable
    assert (message_id, fault.code) == (MESSAGE.header.message_id, "41G")
