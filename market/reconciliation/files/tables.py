"""Reads messages and prices from tables, and writes messages as tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from operator import itemgetter
from typing import Any

from common.faults import Fault, Place, Refused, has_errors
from common.messages import say
from formats.tables import limits
from formats.tables.book import read_tables
from formats.tables.months import iso_month
from formats.tables.reader import Row
from formats.tables.schema import Table
from formats.tables.sources import InputFile
from formats.tables.writers import Output
from market.reconciliation.columns import RNINFO, RSINFO
from market.reconciliation.rules.calendar import window
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Combination, Confirmation, Header, Line, RnInfo, RsInfo

_KEY = itemgetter("network_point", "shipper", "supplier", "category")


def rows_of(
    source: InputFile, tables: Sequence[Table], decimal: str | None = None
) -> tuple[list[list[Row]], list[Fault]]:
    """Return the rows of each table, and the warnings. Refuse a missing table or an unreadable cell."""
    found, faults = read_tables(source, tables, decimal, max_bytes=limits.BULK_BYTES)
    is_explained = any(fault.level == "error" and fault.place.row for fault in faults)
    for table in tables:
        if not found.get(table) and not is_explained:
            text = say(
                "The table “{name}” is missing or empty. It has the columns {columns}.",
                name=table.name,
                columns=", ".join(column.name for column in table.columns if column.required),
            )
            faults.append(Fault(text, Place(source.name)))
    if has_errors(faults):
        raise Refused(faults)
    return [found[table] for table in tables], faults


def rninfo_drafts(rows: Sequence[Row], month: date) -> list[RnInfo]:
    """Return a draft for each network point, with its gaps unfilled."""
    months, faults = set(window(month)), []
    series: defaultdict[tuple[str, ...], dict[date, tuple[int, int]]] = defaultdict(dict)
    first_rows: dict[tuple[str, ...], Row] = {}
    factors: defaultdict[str, dict[date, Decimal]] = defaultdict(dict)
    for row in rows:
        values = row.values
        own, each = series[key := _KEY(values)], values["month"]
        if not own:
            first_rows[key] = row
        if each not in months:
            text = say(
                "{value} is not among the 17 months from {first} to {last}.",
                value=iso_month(each),
                first=iso_month(window(month)[0]),
                last=iso_month(month),
            )
            faults.append(Code.MONTHS.because(text, row.place("month")))
        elif each in own:
            text = say("An earlier row has the same network point, shipper, supplier, category and month.")
            faults.append(Code.MONTHS.because(text, row.place("month")))
        elif (mmcf := values.get("mmcf")) is not None and factors[key[0]].setdefault(each, mmcf) != mmcf:
            text = say("An earlier row gives another MMCF for this network point and month.")
            faults.append(Code.SEMANTICS.because(text, row.place("mmcf")))
        own[each] = values["old"], values["new"]
        if len(faults) == limits.FAULTS_PER_COLUMN:
            break
    if faults:
        raise Refused(faults)

    keys = defaultdict(list)
    for key in series:
        keys[key[0]].append((Combination(*key[1:]), key))
    return [
        RnInfo(
            Header(),
            month,
            point,
            factors[point],
            {combination: series[key] for combination, key in own},
            first_rows[own[0][1]].place(),
            {combination: first_rows[key].place() for combination, key in own},
        )
        for point, own in keys.items()
    ]


def prices_from(rows: Iterable[Row]) -> dict[date, Decimal]:
    first: dict[date, Row] = {}
    others = ((first.setdefault(row.values["month"], row), row) for row in rows)
    differing = ((earlier, row) for earlier, row in others if earlier.values["price"] != row.values["price"])
    if faults := [
        Fault(say("Row {row} gives another price for this month.", row=earlier.number), row.place("price"))
        for earlier, row in islice(differing, limits.FAULTS_PER_COLUMN)
    ]:
        raise Refused(faults)
    return {month: row.values["price"] for month, row in first.items()}


def rsinfo_from(rows: Iterable[Row], tso: str) -> list[RsInfo]:
    """Return an RSINFO for each shipper. Its latest month is the reconciliation month."""
    by_shipper = defaultdict(list)
    for row in rows:
        by_shipper[row.values["shipper"]].append(row)
    return [
        RsInfo(
            Header(tso, shipper),
            max(row.values["month"] for row in own),
            [Line(*(row.values[name] for name in ("month", "delta", "price", "amount"))) for row in own],
            own[0].place(),
        )
        for shipper, own in by_shipper.items()
    ]


def confirmation_from(values: dict[str, Any], place: Place) -> Confirmation:
    header = Header(values["from"], values["to"], values["message_id"])
    return Confirmation(header, Code(values["return_code"]), place=place)


def rninfo_table(messages: Iterable[RnInfo]) -> Output:
    rows = (
        (message.network_point, *combination, iso_month(month), *energy, message.mmcf[month])
        for message in messages
        for combination, series in message.series.items()
        for month, energy in series.items()
    )
    return Output(RNINFO.name, list(RNINFO.by_name), rows, text_columns=range(5))


def rsinfo_table(messages: Iterable[RsInfo]) -> Output:
    rows = (
        (message.header.receiver, iso_month(line.month), line.delta, line.price, line.amount)
        for message in messages
        for line in message.lines
    )
    return Output(RSINFO.name, list(RSINFO.by_name), rows, text_columns=range(2))
