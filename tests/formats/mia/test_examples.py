from datetime import date, datetime
from decimal import Decimal
from random import Random
from unittest.mock import patch

import pytest

from common.gas_time import FILE_TIME
from formats.mia import messages as m
from formats.mia.records import RecordReader
from formats.mia.subjects import FROM_DSO, FROM_TSO
from formats.readings import MISSING, PointName, Status, Unit
from formats.readings.summary import summarise
from formats.tables.sources import InputFile
from tests.formats.mia.examples import BODIES, DSO, GOS, OTHER_POINT, POINT, SHIPPER, TSO, example, message_in
from tests.formats.mia.files import found, read
from tests.formats.mia.test_damage import damaged

CREATED = datetime(2004, 10, 12, 3, tzinfo=FILE_TIME)
AUGUST, SEPTEMBER = (date(2004, 8, 1), date(2004, 8, 31)), date(2007, 9, 1)
FACTORS = (96581178, 90436767) * 12
FIRST_RECORDS = {
    "PORTFOLIO": m.Portfolio(date(2004, 10, 14), date(2004, 10, 14), SHIPPER, "S31", Decimal("77526.12"), GOS),
    "CLIENTSWITCH": m.Switch(*AUGUST, POINT, "Sucrerie Dupont", "H", GOS, SHIPPER, DSO),
    "PRODUCTIONSWITCH": m.Switch(*AUGUST, POINT, "???", "H", GOS, SHIPPER, DSO),
    # 22:00 at +01:00 is 23:00 in summer, 17 hours after 06:00.
    "HMETERING": m.HourlyMetering(date(2011, 10, 12), 18, POINT, "A+", 3333347, "H", "STEENBAKKERIJ - HAL 1"),
    "DMETERING": m.DailyMetering(date(2011, 9, 13), POINT, "A+", (91396,) * 24, ("H",) * 24),
    "FAULTMESSAGE": m.FaultLine(
        *("Error", "1.1.4.1", m.Code.QUALITY.description, "Line", "Body(Line 1)"),
        f"22022006 19:00;22022006 20:00;{POINT};A+;KWH;;;;0;;;;0;;;;?;;;;H;1;;;",
    ),
    "GRF": m.Grf(date(2004, 9, 1), GOS, 2, m.Version(3, 0), FACTORS),
    "KCF": m.Kcf(date(2004, 9, 2), "S32", FACTORS),
    "KCFD": m.Kcf(date(2004, 9, 2), "S32", FACTORS),
    "ALLOCATION": m.Allocation(
        date(2004, 3, 1), SHIPPER, "S30", "E12-E17", "E13", (100037, *[80011] * 23), GOS, 2, m.Version(11, 0)
    ),
    "INFEED-GCV": m.LineDay(
        PointName("200000000200000019", "200000000100000003", "99999", "1", GOS),
        date(2004, 9, 21),
        *((Decimal(value),) * 24 for value in ("12946.11", "11.6052", "150240.81", "0.5")),
        status=2,
    ),
    "ICFDAI": m.IcfDai(
        *(SEPTEMBER, GOS, 2, 1, Decimal("0.96581178"), Decimal(67), m.Version(3, 0), "S30", "E12-E17", SHIPPER),
        *(Decimal("989.17"), Decimal("5656.48")),
    ),
    "FEEDBACK": m.Feedback(SEPTEMBER, GOS, 2, 1, "AcceptAlloc"),
    "BROADCAST": m.Broadcast(
        SEPTEMBER, GOS, 1, datetime(2004, 10, 21, 14, 31, tzinfo=FILE_TIME), "FEEDBACK", "Accepted"
    ),
}
every_message = pytest.mark.parametrize("subject", [*FROM_DSO, *FROM_TSO])


@every_message
def test_the_contracts_example_is_read(subject):
    message = message_in(example(subject))
    original = m.Original("DMETERING", "DMet20060501.txt", datetime(2006, 1, 18, 9, 27, tzinfo=FILE_TIME))
    assert message.header == m.Header(CREATED, DSO, TSO, DSO, original if subject == "FAULTMESSAGE" else None)
    assert (message.subject, message.faults, len(message.records)) == (subject, [], len(BODIES[subject]))
    assert message.records[0] == FIRST_RECORDS[subject]


@every_message
def test_the_first_line_is_written_as_the_example_has_it_without_its_slips(subject):
    header = message_in(example(subject)).header
    expected = BODIES[subject][0].replace("; ", ";").replace(";3;0;", ";3.0;") + ";" * (subject == "KCF")
    assert m.write_message(subject, header, [FIRST_RECORDS[subject]]).decode().split("\r\n")[-4] == expected


@every_message
def test_a_message_reads_the_same_however_it_was_saved(subject):
    message = message_in(example(subject))
    data = m.write_message(subject, message.header, message.records)
    lines = [line.removesuffix(";") for line in data.decode().splitlines()]
    widest = max(line.count(";") for line in lines) + 2
    padded = "\n".join(line + ";" * (widest - line.count(";")) for line in lines)
    for saved in (data.decode().encode("utf-16"), data.replace(b"\r\n", b"\n\n"), padded.encode("utf-8-sig")):
        again = message_in(saved)
        assert (again.faults, again.records) == ([], message.records)


@every_message
def test_a_message_that_was_cut_short_is_refused(subject):
    data = example(subject)
    for size in (*range(0, len(data) - 60, 29), *range(len(data) - 60, len(data) - 2)):
        message = message_in(data[:size])
        assert (message.refused, message.records, message.faults[-1].refuses) == (True, [], "message")


@every_message
def test_damage_gives_faults_that_can_be_answered_and_the_same_on_the_fast_and_the_exact_path(subject):
    random, data, header = Random(8), example(subject), m.Header(CREATED, TSO, DSO, DSO)
    for _ in range(60):
        source = InputFile("a{b};€.txt", damaged(data, random))
        message = m.read_message(source)
        with patch.object(RecordReader, "_scan"):
            assert m.read_message(source) == message
        assert not (message.refused and message.records)
        if message.faults:
            answer = message_in(m.fault_message(header, source, CREATED, message.faults))
            assert (answer.faults, [line.code for line in answer.records]) == ([], [f.code for f in message.faults])


def test_the_end_of_the_body_may_run_on_from_its_last_line_as_in_the_example_of_hmetering():
    message = message_in(example("HMETERING").replace(b"\r\n[BODY END]", b" [BODY END]"))
    assert (message.faults, [record.energy for record in message.records]) == ([], [3333347, 30031])


def test_hmetering_gives_hourly_values_in_the_hours_of_the_long_day():
    line = "{};{};{};KWH;;;;{};;;;{};1;;;;".format
    body = [
        line("25102026 05:00", POINT, "A+", "25,00", "H"),
        line("24102026 05:00", OTHER_POINT, "A-", "7,00", "H"),
        line("24102026 05:00", POINT, "A+", "1,00", "H"),
        line("24102026 06:00", POINT, "A+", "", "?"),
        line("24102026 07:00", f"SUB({POINT})", "A+", "3,00", "H"),
    ]
    readings = read(example("HMETERING", body))
    [block], summary = readings.blocks, summarise(readings)
    assert found(readings) == [("warning", "1.1.4.1", 12, "QUALITY", "value")]
    assert (summary.type, summary.records, summary.totals) == ("mia/HMETERING", 4, {"KWH": Decimal(26)})
    assert (block.registers, block.days.tolist()) == (["", "injection"], [date(2026, 10, 24).toordinal()] * 2)
    assert block.values[Unit.KWH].tolist() == [[100, *[MISSING] * 23, 2500], [700, *[MISSING] * 24]]
    assert block.status[0].tolist() == [Status.RAW, *[Status.NO_DATA] * 23, Status.RAW]
