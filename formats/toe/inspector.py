"""Lets `citygate inspect` report on TOE files."""

import re
from decimal import Decimal

from common.faults import Refused
from formats.decoding import decode_head
from formats.readings.files import Inspector, Report
from formats.readings.summary import Summary
from formats.tables.sources import InputFile
from formats.toe.file_types import FILE_NAME
from formats.toe.months import start_of

_HEAD = 20_000
_ROOT = re.compile(r"<(?:[\w.-]+:)?(Aggregated|Individual)[-_]?ToE[-_]?Volumes[-_]?For[-_]?(FSP|Sup|BRP)", re.I)
_BY_RECEIVER = {"fsp": "TOE01", "sup": "TOE02", "brp": "TOE04"}


def type_of(source: InputFile) -> str | None:
    """Recognise a file by its root, or else by its name, so that the fault in a damaged file can be reported."""
    text = decode_head(source.data, _HEAD).lstrip()
    if not text.startswith("<"):
        return None
    if root := _ROOT.search(text):
        return f"toe/{'TOE03' if root[1].lower() == 'individual' else _BY_RECEIVER[root[2].lower()]}"
    return f"toe/{name['type'].upper()}" if (name := FILE_NAME.fullmatch(source.name)) else None


def inspect(source: InputFile) -> Report:
    from formats.toe.reading import read_file

    try:
        content = read_file(source)
    except Refused as refusal:
        return Report(Summary(type_of(source) or ""), refusal.faults, refused=True)
    kind, filled = f"toe/{content.type}", [values for values in content.series.values() if values]
    if not filled or content.month is None:
        return Report(Summary(kind), content.faults, refused=False)
    total = Decimal(sum(sum(values.values()) for values in filled)).scaleb(-3)
    first, last = start_of(content.month, min(map(min, filled))), start_of(content.month, max(map(max, filled)))
    return Report(Summary(kind, sum(map(len, filled)), {"KWT": total}, first, last), content.faults, refused=False)


READER = Inspector(type_of, inspect)
