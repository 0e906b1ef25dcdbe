import re

import pytest

from formats.mia import READER, envelope, faults
from formats.readings.files import format_of
from formats.tables.sources import InputFile
from tests.formats.mia.files import DMETERING, HEADER, INFEED, body_of, content, edited, found, read, with_body


def padded(data):
    """As a spreadsheet saves it: rows of one length, without the last semicolon, and `+0100` as a number."""
    rows = [line.rstrip(b";").split(b";") for line in data.replace(b"+0100", b"100").splitlines()]
    width = max(map(len, rows))
    return b"".join(b";".join(row + [b""] * (width - len(row))) + b"\r\n" for row in rows)


def test_the_header_tells_who_sent_what_to_whom_and_when():
    readings = read(INFEED)
    assert (readings.created_at, readings.sender, readings.receiver) == (
        HEADER.created_at,
        HEADER.sender,
        HEADER.receiver,
    )


@pytest.mark.parametrize("data", [INFEED, DMETERING], ids=["infeed", "dmetering"])
def test_the_contracts_strays_and_other_ways_of_saving_change_nothing(data):
    accented = data.decode().replace("Brouwerij", "Brasserie à Liège")
    variants = [
        *(data.replace(b"Infeed-GCV", subject) for subject in (b"INFEED-GCV", b"INFEEDGCV")),
        data.replace(b"[MARKET]", b"[MATKET]").replace(b";09:15;", b"; 09:15:00;").replace(b":00;2", b":00:00; 2"),
        data.replace(b" 05:00", b" 05 :00").replace(b"[BODY START]", b"[Body Start];"),
        data.replace(b";", b"; "),
        *(data.replace(b"\r\n", end) for end in (b"\n", b"\r", b"\r\r\n", b"\r\n\r\n")),
        *(accented.encode(name) for name in ("utf-8", "utf-8-sig", "latin-1", "utf-16")),
        f"\ufeff{accented}".encode("utf-16-be"),
        data.rstrip(),
        data + b"\x1a",
        re.sub(rb"\b(\d{18});", rb'"\1";', data),
        padded(data),
    ]
    for number, variant in enumerate(variants):
        assert format_of(InputFile("message.txt", variant)) is READER, number
        readings = read(variant)
        assert (readings.faults, content(readings)) == ([], content(read(data))), number


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        (b"[SUBJECT];Infeed-GCV;2.0.0;\r\n", b"", "1.1.9.4", None),
        (b"[TIME ZONE];+0100;\r\n", b"", "1.1.9.5", None),
        (b"[CREATED ON];10122026;09:15;\r\n", b"", "1.1.9.6", None),
        (b"[MARKET];27;\r\n", b"", "1.1.9.7", None),
        (b"[TO];2000000000022;\r\n", b"", "1.1.9.8", None),
        (b"[FROM];2000000000015;\r\n", b"", "1.1.9.9", None),
        (b"[MS];2000000000022;\r\n", b"", "1.1.9.10", None),
        (b"[BODY START]\r\n", b"", "1.1.9.1", 8),
        (b"[BODY END]\r\n", b"", "1.1.9.2", 21),
        (b"[NUMBER OF LINES IN BODY];12;\r\n", b"", "1.1.9.3", 21),
        (b"BODY];12;", b"BODY];13;", "1.5", 22),
        (b"BODY];12;", b"BODY];twelve;", "1.1.3", 22),
        (b"BODY];12;\r\n", b"BODY];12;\r\nmore\r\n", "1.1", 22),
        (b"Infeed-GCV", b"LUNCH", "1.1.4", None),
        (b"2.0.0", b"1.0.0", "1.1.4", 1),
        (b"+0100", b"+0200", "1.1.4", 2),
        (b"10122026", b"31022026", "1.6", 3),
        (b"[MARKET];27", b"[MARKET];23", "1.1.4", 4),
        (b"[MARKET];27", b"[MARKET];", "1.1.1", 4),
        (b"[MARKET];27", b"[MARKET];27;27", "1.4", 4),
        (b"[MARKET]", b"[SHOP]", "1.3", 4),
        (b"[MARKET];27;", b"[TIME ZONE];+0100;", "1.1", 4),
        (b"[TO];2000000000022", b"[TO];2E+12", "1.1.6.3", 5),
        (b"[FROM];2000000000015", b"[FROM];939053105", "1.1.6.2", 6),
        (b"[MS];2000000000022", b"[MS];", "1.1.8", 7),
        (b";", b"\t", "1.2", 1),
        (INFEED, with_body(INFEED, []), "1.1.7", 10),
        (INFEED, INFEED * 2, "1.5", 44),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_in_header_footer_or_count_refuses_the_message(old, new, code, line):
    source = InputFile("message.txt", INFEED.replace(old, new))
    assert format_of(source) is READER
    readings = read(source.data)
    assert (readings.refused, readings.records, readings.blocks) == (True, 0, [])
    assert [(each[1], each[2], each[4]) for each in found(readings)] == [(code, line, "message")]


def test_a_message_cut_at_any_byte_is_refused_until_its_last_semicolon_is_there():
    # Twelve records, so that the count too can be cut in two.
    data = with_body(INFEED, [body_of(INFEED)[0], *[b"x"] * 11])
    for end in range(len(data) + 1):
        assert read(data[:end]).refused == (end < len(data) - 2), end


def test_faults_past_the_cap_are_counted_and_past_the_limits_the_message_is_refused(monkeypatch):
    data = edited(with_body(INFEED, [*[b"x;"] * 1_005, body_of(INFEED)[0]]), {5: "200000000200000018"}, line=1_014)
    readings = read(data)
    assert (readings.records, len(readings.faults)) == (1, 1_002)
    assert [fault.level for fault in readings.faults[-3:]] == ["error", "warning", "note"]
    assert str(readings.faults[-1].message) == "Not listed: 5 more errors and 0 more warnings."

    monkeypatch.setattr(faults, "MOST_ERRORS", 1_004)
    assert found(read(data))[-1] == ("error", "3", None, "", "message")
    assert found(read(INFEED + b"\n" * envelope.MOST_LINES)) == [("error", "3", None, "", "message")]
