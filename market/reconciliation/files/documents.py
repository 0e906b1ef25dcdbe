"""Converts each message from and to JSON. A file holds a list of one kind, such as `{"rninfo": [...]}`."""

import json
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from common.messages import PLAIN, Translator, say
from formats.tables.months import iso_month
from market.reconciliation import columns
from market.reconciliation.files.nodes import Node
from market.reconciliation.files.tables import confirmation_from
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Combination, Confirmation, Header, Line, RnInfo, RsInfo, Series

T = TypeVar("T")
Document = dict[str, Any]


def as_file(kind: str, documents: Iterable[Any]) -> bytes:
    return json.dumps({kind: list(documents)}).encode() + b"\n"


def rninfo_document(message: RnInfo) -> Document:
    names = {month: iso_month(month) for month in message.mmcf}
    return _header_document(message.header) | {
        "month": iso_month(message.month),
        "network_point": message.network_point,
        "mmcf": [{"month": names[month], "mmcf": f"{mmcf:f}"} for month, mmcf in message.mmcf.items()],
        "combinations": [
            combination._asdict()
            | {"months": [{"month": names[month], "old": old, "new": new} for month, (old, new) in series.items()]}
            for combination, series in message.series.items()
        ],
    }


def line_documents(lines: Iterable[Line]) -> list[Document]:
    return [
        {"month": iso_month(line.month), "delta": line.delta, "price": f"{line.price:f}", "amount": f"{line.amount:f}"}
        for line in lines
    ]


def rsinfo_document(message: RsInfo) -> Document:
    months = {"month": iso_month(message.month), "months": line_documents(message.lines)}
    return _header_document(message.header) | months


def confirmation_document(message: Confirmation, words: Translator = PLAIN) -> Document:
    reasons = [
        {"code": fault.code, "place": fault.place.describe(words), "reason": words(fault.message)}
        for fault in message.faults
    ]
    return _header_document(message.header) | {"return_code": message.code.value, "reasons": reasons}


def _header_document(header: Header) -> Document:
    return {"from": header.sender, "to": header.receiver, "message_id": header.message_id or None}


def read_rninfo(node: Node) -> RnInfo:
    """Read an RNINFO without filling its gaps, which are later refused with 55G."""
    header, month, point = _read_header(node), node[columns.MONTH], node[columns.NETWORK_POINT]
    mmcf = _by_month(node.each("mmcf"), lambda each: each[columns.MMCF])
    series: dict[Combination, Series] = {}
    places = {}
    for part in node.each("combinations"):
        combination = Combination(part[columns.SHIPPER], part[columns.SUPPLIER], part[columns.CATEGORY])
        if combination in series:
            raise part.refusal(say("This combination is given twice."), code=Code.SEMANTICS)
        series[combination] = _by_month(part.each("months"), lambda each: (each[columns.OLD], each[columns.NEW]))
        places[combination] = part.place()
    return RnInfo(header, month, point, mmcf, series, node.place(), places)


def read_rsinfo(node: Node) -> RsInfo:
    header, month = _read_header(node), node[columns.MONTH]
    lines = [Line(*(each[column] for column in columns.RSINFO.columns[1:])) for each in node.each("months")]
    return RsInfo(header, month, lines, node.place())


def read_confirmation(node: Node) -> Confirmation:
    return confirmation_from({column.name: node[column] for column in columns.RSCONF.columns}, node.place())


def _read_header(node: Node) -> Header:
    return Header(node[columns.SENDER], node[columns.RECEIVER], node[columns.MESSAGE_ID])


def _by_month(nodes: list[Node], read: Callable[[Node], T]) -> dict[date, T]:
    found: dict[date, T] = {}
    for node in nodes:
        if (month := node[columns.MONTH]) in found:
            raise node.refusal(say("This month is given twice."), "month", Code.MONTHS)
        found[month] = read(node)
    return dict(sorted(found.items()))
