"""The checks on a message's body. Those on its envelope and on an hour's number are in the files beside this one."""

from datetime import date, datetime

import pytest

from common.faults import BadValue, Fault
from common.gas_time import FILE_TIME
from common.messages import verbatim
from formats.mia.faults import Faults
from formats.mia.messages import Code, Header, fault_message
from formats.tables.sources import InputFile
from tests.formats.mia.examples import (
    BODIES,
    DSO,
    GOS,
    OTHER_GOS,
    OTHER_SHIPPER,
    POINT,
    SHIPPER,
    TSO,
    example,
    message_in,
)
from tests.formats.mia.files import edited, found


def changed(subject, cells, record=1):
    return message_in(edited(example(subject), cells, 8 + record))


@pytest.mark.parametrize(
    ("subject", "record", "cells", "code", "refuses"),
    [
        ("PORTFOLIO", 1, {3: f"SUM({SHIPPER},S30)"}, "1.1.4.2.1", "line"),
        ("PORTFOLIO", 1, {3: SHIPPER}, "1.1.4", "line"),
        ("PORTFOLIO", 1, {3: "SUM(,S31)"}, "1.1.1", "line"),
        ("PORTFOLIO", 1, {3: "SUM(541151158,S31)"}, "1.1.6.2", "line"),
        ("PORTFOLIO", 1, {3: f"SUM({SHIPPER}0,S31)"}, "1.1.6.1", "line"),
        ("PORTFOLIO", 1, {4: "E12-E18"}, "1.1.4", "line"),
        ("PORTFOLIO", 1, {6: "1,234"}, "1.1.5.1", "line"),
        ("PORTFOLIO", 1, {6: "1" * 26}, "1.1.5.2", "line"),
        ("PORTFOLIO", 1, {6: "1.23"}, "1.1.5.3", "line"),
        ("PORTFOLIO", 1, {6: "-1,23"}, "1.1.5.4", "line"),
        ("PORTFOLIO", 1, {6: "many"}, "1.1.5", "line"),
        ("PORTFOLIO", 1, {6: "1" * 16}, "2.4.1", "line"),
        ("PORTFOLIO", 1, {7: "E"}, "1.1.4.1", "line"),
        ("PORTFOLIO", 1, {9: "100;1"}, "1.4", "line"),
        ("PORTFOLIO", 1, {1: "14102004 06:00"}, "1.6.3.1", "line"),
        ("PORTFOLIO", 1, {2: "15102004 05:00"}, "1.6.3.2", "line"),
        ("PORTFOLIO", 1, {2: "13102004 04:00"}, "1.6.3", "line"),
        ("PORTFOLIO", 2, {2: "02112004 05:00"}, "1.6.4", "message"),
        ("CLIENTSWITCH", 1, {2: "31072004 04:00"}, "1.6.4", "line"),
        ("CLIENTSWITCH", 1, {1: "01092004 05:00", 2: "02092004 04:00"}, "1.6.4", "message"),
        ("CLIENTSWITCH", 1, {4: "a\tb"}, "1.1.2", "line"),
        ("CLIENTSWITCH", 1, {6: "GOS 1"}, "1.1.6.3", "line"),
        ("CLIENTSWITCH", 1, {8: TSO}, "2.3.1", "line"),
        ("PRODUCTIONSWITCH", 1, {5: "D"}, "1.1.4", "line"),
        ("HMETERING", 1, {1: "12102011 22:15"}, "1.6", "line"),
        ("HMETERING", 1, {12: "V"}, "1.1.4.1", "value"),
        ("HMETERING", 1, {12: "M"}, "1.1.4.1", "value"),
        ("HMETERING", 1, {8: "", 12: "E"}, "1.1.4.1", "value"),
        ("HMETERING", 1, {12: "X"}, "1.1.4.1.1", "value"),
        ("HMETERING", 1, {8: ""}, "1.1.1", "value"),
        ("HMETERING", 1, {5: "1,00"}, "1.1.4", "value"),
        ("ALLOCATION", 1, {3: f"SUM({SHIPPER},S33)"}, "1.1.4.2", "line"),
        ("ALLOCATION", 1, {5: "B19"}, "1.1.4.3.1", "line"),
        ("ALLOCATION", 3, {5: ""}, "1.1.4.3.2", "line"),
        ("ALLOCATION", 1, {5: "B17"}, "1.1.4.3.3", "line"),
        ("ALLOCATION", 7, {5: "E13"}, "1.1.4.3.3", "line"),
        ("ALLOCATION", 3, {4: "E12-E18"}, "2.8.1", "line"),
        ("ALLOCATION", 6, {4: "E12-E18"}, "2.8.1", "line"),
        ("ALLOCATION", 1, {6: ""}, "1.1.1", "line"),
        ("ALLOCATION", 1, {2: "01032004 05:00"}, "1.6.3", "line"),
        ("ALLOCATION", 1, {2: "03032004 05:00"}, "1.6.3.2", "line"),
        ("ALLOCATION", 1, {31: "1,00"}, "1.1.4", "value"),
        ("ALLOCATION", 1, {32: "E"}, "1.1.4.1", "value"),
        ("ALLOCATION", 1, {7: "-1000000000,00"}, "2.4.2", "value"),
        ("ALLOCATION", 1, {58: "two"}, "1.1.3", "line"),
        ("ALLOCATION", 1, {59: "11,1"}, "1.1.3", "line"),
        ("ALLOCATION", 2, {58: "3"}, "2.5.2", "message"),
        ("ALLOCATION", 2, {57: OTHER_GOS, 59: "11.1"}, "2.5.1", "message"),
        ("FEEDBACK", 1, {6: "Accept"}, "2.6.1", "line"),
        ("FEEDBACK", 1, {2: "30092007 04:00"}, "1.6.4", "line"),
        ("BROADCAST", 1, {2: "01082007 04:00"}, "1.6.5", "line"),
        ("ICFDAI", 3, {10: "E12-E18"}, "2.8.1", "line"),
        ("ICFDAI", 1, {7: "-67"}, "1.1.5.4", "line"),
        ("GRF", 2, {5: "3"}, "1.1.3", "line"),
        ("GRF", 2, {4: "3"}, "2.5.2", "message"),
        ("GRF", 2, {1: "02102004 05:00", 2: "03102004 04:00"}, "1.6.4", "message"),
        ("KCF", 2, {28: ""}, "1.1.1", "value"),
    ],
)
def test_a_fault_has_the_most_specific_code_and_refuses_only_its_part(subject, record, cells, code, refuses):
    message = changed(subject, cells, record)
    [fault] = message.faults
    assert (fault.level, fault.code, fault.place.row, fault.refuses) == ("error", code, 8 + record, refuses)
    left = {"value": len(BODIES[subject]), "line": len(BODIES[subject]) - 1, "message": 0}[refuses]
    assert (len(message.records), message.refused) == (left, refuses == "message")


def test_a_refused_value_is_none_and_a_negative_allocation_counts_with_a_warning():
    message = changed("ALLOCATION", {7: "1.5", 8: "-2,50", 9: "-1,00", 35: "?"})
    assert [fault[:2] for fault in found(message)] == [
        ("error", "1.1.5.3"),
        ("error", "1.1.4.1"),
        ("warning", "1.1.5.4"),
    ]
    assert message.records[0].values[:5] == (None, -250, -100, None, 80011)
    record = changed("DMETERING", {109: "E"}).records[0]
    assert (record.energy[:2], record.quality[:2]) == ((None, 91396), ("?", "H"))


def test_each_gos_has_its_own_grf_version():
    assert changed("ALLOCATION", {57: OTHER_GOS, 58: "3"}).faults == []


def test_a_wrong_check_digit_is_one_warning_wherever_it_stands():
    data = (
        example("ALLOCATION").replace(SHIPPER.encode(), b"2000000000030").replace(GOS.encode(), b"200000000000001002")
    )
    assert found(message_in(data)) == [
        ("warning", "1.1.6", 9, "TGU, LOAD PROFILE", "nothing"),
        ("warning", "1.1.6", 9, "ARS EAN-GSRN", "nothing"),
    ]


@pytest.mark.parametrize(
    ("subject", "code"),
    [
        ("HMETERING", "1.6.1.1"),
        ("CLIENTSWITCH", "1.6.1.2"),
        ("PORTFOLIO", "1.6.1.3"),
        ("ALLOCATION", "1.6.1.4"),
        *((subject, "1.6.1") for subject in ("GRF", "KCF", "ICFDAI")),
    ],
)
def test_of_two_lines_for_the_same_the_last_stands_with_a_warning(subject, code):
    message = message_in(example(subject, BODIES[subject][:1] * 2))
    assert (found(message), [each.line for each in message.records]) == ([("warning", code, 10, "", "nothing")], [10])


def test_a_line_keeps_the_days_that_a_later_one_does_not_overlap():
    later = f"10082004 05:00;21082004 04:00;{POINT};Sucrerie Dupont;H;{GOS};{OTHER_SHIPPER};{DSO};"
    records = message_in(example("CLIENTSWITCH", [BODIES["CLIENTSWITCH"][0], later])).records
    periods = [(each.first_day.day, each.last_day.day, each.shipper) for each in records]
    assert (periods, records[0].first_day) == (
        [(1, 9, SHIPPER), (21, 31, SHIPPER), (10, 20, OTHER_SHIPPER)],
        date(2004, 8, 1),
    )


def test_feedback_has_one_line_even_if_another_is_at_fault():
    message = message_in(example("FEEDBACK", [*BODIES["FEEDBACK"], "nonsense;"]))
    assert found(message) == [("error", "1.5", 10, "", "message")]


def test_only_a_fault_message_has_the_three_extra_tags_and_it_needs_them():
    data = example("FAULTMESSAGE")
    assert found(message_in(data.replace(b"[ORIGINAL TYPE];DMETERING;", b""))) == [
        ("error", "1.1.9", None, "ORIGINAL TYPE", "message")
    ]
    assert found(message_in(data.replace(b"FAULTMESSAGE", b"FEEDBACK"))) == [("error", "1.3", 8, "", "message")]


def test_a_refused_message_has_as_much_of_its_header_as_can_be_read():
    message = message_in(example("PORTFOLIO").replace(b"12102004;", b"32102004;").replace(TSO.encode(), b"x"))
    assert (message.refused, message.subject, message.header) == (True, "PORTFOLIO", Header(None, DSO, "", DSO))


def test_the_answer_quotes_the_line_keeps_to_the_character_set_and_ends_with_the_refusal():
    body = ["", f"x;y;{POINT};{{Brøl; <É>}};H;{GOS};{SHIPPER};{DSO};", BODIES["CLIENTSWITCH"][0]]
    source = InputFile("switch {1}.txt", example("CLIENTSWITCH", body).replace(b"];3;", b"];2;"))
    faults, now = Faults(source.name), datetime(2026, 7, 1, 9, 27, tzinfo=FILE_TIME)
    faults.warn(BadValue(verbatim("“New” – yes; €"), Code.CLIENT_CREATED), 11)
    refusal = faults.refusal(BadValue(verbatim("Not yours."), Code.NOT_AUTHORIZED), 7).faults
    read = message_in(source.data).faults[0]
    every = [refusal[1], read, refusal[0], Fault(verbatim("More."), level="note")]
    header = Header(now, TSO, DSO, DSO)
    assert fault_message(header, source, now, every).decode().split("\r\n")[7:] == [
        "[ORIGINAL TYPE];CLIENTSWITCH;",
        "[ORIGINAL REFERENCE];switch (1).txt;",
        "[ORIGINAL RECEPTION];01072026;09:27;",
        "[BODY START]",
        "Error;1.6;Format Fault. Invalid Time Indication;Line;Body(Line 1);"
        f"{{x;y;{POINT};(Br?l; (E));H;{GOS};{SHIPPER};{DSO};}};",
        "Warning;2.1.1.4.1;Inconsistency With Master Data. Unknown EAN. New client has been created;Nothing;"
        'Body(Line 2);{"New" - yes; ?};',
        "Warning;3;General Error;Nothing;;{More.};",
        "Error;2.3.1;Inconsistency With Authorization. Partner is not authorized to send data for a given DGO;Message;"
        "Header(Line 7);{Not yours. The whole message is refused.};",
        "[BODY END]",
        "[NUMBER OF LINES IN BODY];4;",
        "",
    ]


def test_an_s88_line_holds_a_factor_of_up_to_eight_decimals():
    message = changed("ALLOCATION", {7: "0,95123456"}, record=6)
    assert (message.faults, [each.line for each in message.records]) == ([], list(range(9, 17)))
    assert message.records[5].values == (95_123_456, *[103_000_000] * 23)
    assert message.records[6].values[0] == 316_204
    for record, value in ((6, "0,951234567"), (7, "0,951")):
        assert [each.code for each in changed("ALLOCATION", {7: value}, record).faults] == ["1.1.5.1"]


@pytest.mark.parametrize("record", [1, 6])
@pytest.mark.parametrize("cells", [{31: "0"}, {31: "0,00", 56: "H"}, {56: "H"}])
def test_an_allocation_may_fill_up_the_unused_hour_with_zero(cells, record):
    message = changed("ALLOCATION", cells, record)
    assert (message.faults, message.records) == ([], message_in(example("ALLOCATION")).records)
    assert {each.code for each in changed("ALLOCATION", cells | {31: "0,01"}, record).faults} == {"1.1.4"}


@pytest.mark.parametrize(("shipper", "codes"), [(SHIPPER, []), (POINT, []), (POINT[:-1], ["1.1.6.1"])])
def test_the_shipper_of_an_icfdai_has_13_or_18_digits(shipper, codes):
    message = changed("ICFDAI", {11: shipper})
    assert [each.code for each in message.faults] == codes
    assert (message.records[0].shipper == shipper) == (not codes)
