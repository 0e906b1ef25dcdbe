"""Registers written as text, loaded into memory."""

import csv
import io
from datetime import date

import pytest

from common.faults import Refused, has_errors
from common.questions import Questions
from compliance.register.reading import in_file_order, read_into
from compliance.register.records import KINDS, Record, Register
from formats.tables.sources import InputFile
from tests.formats.tables.files import zipped

TODAY = date(2026, 12, 25)

METERS = "station,line,serial,installed_on,removed_on\n"
CHECKS = "station,date,line_a,volume_a,line_b,volume_b,serial_a,serial_b,reference,verdict\n"
COSTS = "station,date,kind,amount,paid_by,reference\n"
FLAT = "station,dso,series,line,serial,installed_on"

BASE = {
    "parties": "code,name,role\nTG,Transgas,tso\nNOORD,Net Noord,dso\nZUID,Net Zuid,dso\n",
    "stations": "station,name,dso,series\n010,Aye,NOORD,yes\n020,Mol,ZUID,no\n",
    "meters": METERS + "010,1,A,2001-05-14,\n010,2,B,2001-05-14,\n",
}


def tables(**others):
    """Two stations and two meters, with these tables added or replaced."""
    return only(**BASE | others)


def only(**texts):
    return zipped({f"{name}.csv": text for name, text in texts.items()})


def split(text):
    return list(csv.reader(io.StringIO(text)))


def load(data, onto=None, as_of=TODAY, answer=None):
    """Onto an earlier result, as a second load."""
    source = InputFile("file", data.encode() if isinstance(data, str) else data)
    questions = Questions([answer] if answer else [])
    merged = read_into(stored(onto) if onto else Register(), source, TODAY, as_of, None, questions=questions)
    assert not questions.are_open and bool(questions.asked) == bool(answer), [str(x.message) for x in questions.asked]
    if has_errors(merged.faults):
        raise Refused(in_file_order(merged.faults))
    return merged


def stored(merged):
    return Register(
        {
            kind: [Record(dict(values), number) for number, values in enumerate(merged.register.values(kind), 1)]
            for kind in KINDS
        }
    )


def errors(data, onto=None):
    with pytest.raises(Refused) as caught:
        load(data, onto)
    return [fault for fault in caught.value.faults if fault.level == "error"]


def error(data, onto=None):
    [fault] = errors(data, onto)
    return str(fault)


def remarks(merged):
    return "\n".join(map(str, merged.faults))


def values(merged, kind, *names):
    rows = merged.register.values(kind)
    return [row[names[0]] if len(names) == 1 else tuple(row[name] for name in names) for row in rows]


def changes(merged):
    """What a load does: the kind of record, its id (None if it is new), and for a stored one the new values."""
    return [
        (kind, record.id, record.changed if record.id else None)
        for kind in KINDS
        for record in merged.register[kind]
        if record.changed
    ]


def content(merged):
    return {kind: sorted(str(sorted(row.items())) for row in merged.register.values(kind)) for kind in KINDS}
