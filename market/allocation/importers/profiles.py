"""The TSO's table of load profiles. It adds and replaces values; an empty cell keeps the stored one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from common.faults import Fault
from common.gas_time import GAS, month_of
from common.messages import say
from core.exchange.importers import BatchImporter, Options
from core.writing import Batch
from formats.tables.book import headers_in, read_tables
from formats.tables.reader import Row
from formats.tables.sources import InputFile
from market.allocation.columns import PROFILE_TABLE
from market.allocation.models import ProfileMonth
from market.allocation.models.profiles import PROFILE_PLACES
from market.allocation.packing import fingerprint, pack, unpack
from market.allocation.queries.profiles import hours_in
from market.processes import Process
from market.services import require_tso
from metering.spans import Span

_HINT = re.compile(rb"s41|s3[12]")
_KINDS = ("standard", "real")


def _recognises(source: InputFile) -> bool:
    found = (names for _table, names in headers_in(source, [PROFILE_TABLE], _HINT))
    return any("slp" in names and names & {*_KINDS} for names in found)


def _stage(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    require_tso(batch, Process.ALLOCATION)
    tables, faults = read_tables(source, [PROFILE_TABLE], options.decimal, options.max_rows)
    rows = tables.get(PROFILE_TABLE, [])
    grouped = defaultdict(list)
    for row in (row for row in rows if not row.broken):
        grouped[month_of(row.values["gas_day"]), row.values["slp"]].append(row)
    for (month, slp), own in grouped.items():
        faults += _stage_month(batch, month, slp, own)
    return len(rows), faults


def _stage_month(batch: Batch, month: date, slp: str, rows: list[Row]) -> Iterator[Fault]:
    stored = ProfileMonth.objects.filter(month=month, slp=slp).first()
    series: list[list[int | None]] = [[None] * hours_in(month) for _kind in _KINDS]
    if stored:
        series = unpack(stored.packed)
    span, seen = Span(month, month), dict[int, Row]()
    for row in rows:
        day, number = row.values["gas_day"], row.values["hour"]
        if number > (hours := GAS.length(day)):
            yield Fault(say("Gas day {day} has {hours} hours.", day=day, hours=hours), row.place("hour"))
        elif (first := seen.setdefault(hour := span.index(GAS.start_of(day, number)), row)) is not row:
            yield Fault(say("Row {row} has this profile and hour too.", row=first.number), row.place("hour"))
        else:
            for values, kind in zip(series, _KINDS, strict=True):
                if (value := row.values.get(kind)) is not None:
                    values[hour] = int(value.scaleb(PROFILE_PLACES))
    if not stored or stored.fingerprint != fingerprint(series):
        counts = {f"{kind}_hours": len(each) - each.count(None) for kind, each in zip(_KINDS, series, strict=True)}
        content = {"packed": pack(series), "fingerprint": fingerprint(series)}
        batch.save(ProfileMonth, stored, {"month": month, "slp": slp, **counts, **content})


PROFILES_IMPORTER = BatchImporter(process=Process.ALLOCATION, type="profiles", recognises=_recognises, stage=_stage)
