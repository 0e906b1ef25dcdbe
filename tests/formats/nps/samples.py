"""Files typed from the catalogue, without the writer."""

from decimal import Decimal

from formats import nps
from formats.readings import MISSING
from formats.tables.sources import InputFile

EAN, GOS = "200000000400000017", "200000000000001001"
NAME = "2000000000022.2000000000039.000007.EXPORT91(9).MIGv3-03.CSV"
FIRST_ROW = 9


def export(*body, number=91, market=27, count=None):
    lines = [
        f"[Subject];EXPORT{number}(9);MIGv3.03;9;3.0;",
        "[Time zone];+0100;",
        "[Created On];05012026;09:15;",
        f"[Market];{market};",
        "[To];2000000000039;",
        "[From];2000000000022;",
        "[MS];2000000000022;",
        "[Body Start]",
        *body,
        "[Body End]",
        f"[Number of lines in Body];{len(body) if count is None else count};",
    ]
    return "".join(line + "\r\n" for line in lines)


def gas_day(**columns):
    """1 January 2026, with 1,50 in each hour. `c13="7"` sets column 13, the first hour; its quality is column 113."""
    lead = f"01012026 06:00;02012026 06:00;{EAN};;B31;A+;E12-E17;KWH;E23;"
    fields = f"{lead}{';;;1,50;' * 24}0;0;0;0;{';;;H;' * 24}{'Z03;' * 4}60;Chênée  ;{GOS};11,52;Z16;86;;;".split(";")
    for name, text in columns.items():
        fields[int(name[1:]) - 1] = text
    return ";".join(fields)


def read(content, name=NAME, decimal=None):
    return nps.read(InputFile(name, content.encode() if isinstance(content, str) else content), decimal)


def faults(readings):
    return [(fault.code, fault.place.row, fault.place.column) for fault in readings.faults]


def rows(readings):
    """Each row of the blocks in the file's order, as plain values."""
    found = [
        {
            "line": int(block.lines[row]),
            "point": block.points[row],
            "register": block.registers[row],
            "day": int(block.days[row]),
            "status": block.status[row].tolist(),
            "quality": [code.decode() for code in block.quality[row]],
            **{
                unit.value: [
                    None if v == MISSING else Decimal(v).scaleb(-block.places[unit]) for v in values[row].tolist()
                ]
                for unit, values in block.values.items()
                if unit.is_measured or (values[row] != MISSING).any()
            },
        }
        for block in readings.blocks
        for row in range(len(block))
    ]
    return sorted(found, key=lambda row: row["line"])
