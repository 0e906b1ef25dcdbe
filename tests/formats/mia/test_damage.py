from random import Random
from unittest.mock import patch

import pytest

from formats.mia.records import RecordReader
from formats.readings import MISSING
from formats.readings.summary import summarise
from tests.formats.mia.files import DMETERING, INFEED, body_of, content, read, with_body

PIECES = [bytes([byte]) for byte in b'0159;;,,.--+ :/{}"[]\r\n\t\0\xff\xb1EHV?']
PIECES += [b"", b"", b"99999999", b"9" * 5_000, "é٣".encode(), b"[BODY END]\r\n"]


def damaged(data, random):
    data = bytearray(data)
    for _ in range(random.choice([1, 1, 3, 20])):
        at = random.randrange(len(data) + 1)
        data[at : at + random.choice([0, 1, 1, 2, 8])] = random.choice(PIECES)
    return bytes(data)


def check_both_paths(data, random):
    # The lines stay valid UTF-8, since a file of mixed encodings is refused before either path is taken.
    lines = [damaged(line, random).replace(b"\n", b"").decode(errors="replace").encode() for line in body_of(data)]
    data = with_body(data, lines)
    fast = read(data)
    with patch.object(RecordReader, "_scan"):
        slow = read(data)
    assert (fast.faults, content(fast)) == (slow.faults, content(slow))
    return fast.records


def check_report(data, random):
    readings = read(
        damaged(data[:250], random) + data[250:-50] + random.choice([data[-50:], damaged(data[-50:], random)])
    )
    assert all(str(fault).isprintable() and fault.code for fault in readings.faults)
    assert not readings.refused or (readings.faults and not readings.blocks)
    assert summarise(readings).records == sum(map(len, readings.blocks))
    for block in readings.blocks:
        assert all((abs(values[values != MISSING]) < 10**13).all() for values in block.values.values())


@pytest.mark.parametrize("data", [INFEED, DMETERING], ids=["infeed", "dmetering"])
def test_the_fast_and_the_exact_path_agree_and_damage_gives_a_report(data):
    random = Random(6)
    assert sum(check_both_paths(data, random) for _ in range(60)) > 60
    for _ in range(150):
        check_report(data, random)


def test_clean_lines_take_the_fast_path():
    with patch.object(RecordReader, "_read_line", side_effect=AssertionError):
        assert read(INFEED.replace(b";3408,91;", b";-99999999,99;")).records == 12
        for saved in (lambda line: line.replace(b";", b"; "), lambda line: line.rstrip().removesuffix(b";")):
            assert content(read(with_body(INFEED, list(map(saved, body_of(INFEED)))))) == content(read(INFEED))
        assert read(DMETERING.replace(b"{Brouwerij; hal 2}", b"hal 2")).records == 6
