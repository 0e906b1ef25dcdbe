from datetime import date, datetime
from decimal import Decimal

from common.gas_time import FILE_TIME
from formats.mia import READER
from formats.mia.header import Header
from formats.readings import PointName
from formats.tables.sources import InputFile
from tests.paths import CASES

MARKET = CASES / "market"
INFEED = (MARKET / "infeed-gcv-october.txt").read_bytes()
DMETERING = (MARKET / "dmetering-october.txt").read_bytes()
INFEED_TOTALS = {"D90": Decimal("840218.98"), "KWH": Decimal("9671290.51")}
DMETERING_TOTAL = Decimal("197291.36")

HEADER = Header(datetime(2026, 12, 10, 9, 15, tzinfo=FILE_TIME), "2000000000015", "2000000000022", "2000000000022")
POINT = PointName("200000000200000019", "200000000100000003", "30000", "1", "200000000000001001")
DAY = date(2026, 10, 23)


def read(data):
    return READER.read(InputFile("message.txt", data), None)


def found(readings):
    return [(fault.level, fault.code, fault.place.row, fault.place.column, fault.refuses) for fault in readings.faults]


def edited(data, cells, line=9):
    """Cells are numbered from 1, as in the contract. Line 9 is the first record."""
    lines = data.split(b"\r\n")
    row = lines[line - 1].split(b";")
    for number, text in cells.items():
        row[number - 1] = text.encode()
    lines[line - 1] = b";".join(row)
    return b"\r\n".join(lines)


def body_of(data):
    return data.split(b"\r\n")[8:-3]


def with_body(data, body):
    footer = [b"[BODY END]", b"[NUMBER OF LINES IN BODY];%d;" % len(body), b""]
    return b"\r\n".join([*data.split(b"\r\n")[:8], *body, *footer])


def content(readings):
    return [
        (
            block.points,
            block.registers,
            [each.tolist() for each in (block.days, block.status, block.quality, *block.values.values())],
        )
        for block in readings.blocks
    ]
