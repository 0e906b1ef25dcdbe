"""QR labels that open the page of a station, a meter or an instrument, for A4 sheets of 3 × 7 labels."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

import segno

from common.dates import today
from common.messages import Translator, say
from common.text import shorten
from compliance.columns.instruments import INSTRUMENT_KIND
from compliance.documents.subjects import is_open, stations_of
from compliance.instruments.queries import STATE_ROWS
from compliance.rules.history import group
from compliance.stock.queries import in_stock
from core.ui.cells import url
from core.ui.rows import Row
from formats.pdf import typeset
from stations.columns import is_stand_in
from stations.models.meters import standing_on
from stations.queries import METER_TABLE_ROWS, SPARE_ROWS

TITLE = say("QR labels")
PER_SHEET = 21


@dataclass(frozen=True)
class Label:
    kind: str
    name: str
    about: str
    path: str


def meter_label(meter: Row, pk: int, words: Translator) -> Label:
    """Return a meter's label. It names no station, because it travels with the meter."""
    serial = words(say("Serial number missing")) if is_stand_in(meter["serial"]) else meter["serial"]
    about = " ".join(filter(None, (meter["make"], meter["model"], meter["size"])))
    return Label(words(say("Meter")), serial, about, url("meter", pk))


def instrument_label(instrument: Row, words: Translator) -> Label:
    kind, about = words(INSTRUMENT_KIND.labels[instrument["kind"]]), f"{instrument['make']} {instrument['model']}"
    return Label(kind, instrument["instrument"], about.strip(), url("instrument", instrument["id"]))


def station_labels(stations: list[Row], words: Translator) -> list[Label]:
    """Return the label of each station, followed by those of the meters and instruments that stand in it."""
    ids = [station["id"] for station in stations]
    standing = group(METER_TABLE_ROWS.rows(standing_on(today()), station__in=ids), itemgetter("station"))
    instruments = group(STATE_ROWS.rows(state__placement__station__in=ids), itemgetter("station"))
    labels = []
    for station in stations:
        code = station["station"]
        labels.append(Label(words(say("Station")), code, station["name"], url("station", code)))
        labels += [meter_label(placement, placement["meter_id"], words) for placement in standing[code]]
        labels += [instrument_label(instrument, words) for instrument in instruments[code]]
    return labels


def dso_labels(dso: Row, words: Translator) -> list[Label]:
    stations = [station for station in stations_of(dso, today()) if is_open(station, today())]
    spares = [meter_label(spare, spare["id"], words) for spare in SPARE_ROWS.rows(in_stock(today()), keeper=dso["id"])]
    return station_labels(stations, words) + spares


def sheets(labels: Sequence[Label], origin: str, first: int, words: Translator) -> bytes:
    """Typeset the labels as a PDF.

    `origin` is the portal's scheme and host. `first` is the position of the first label, for a partly used sheet.
    """
    printed = [
        {"kind": each.kind, "name": each.name, "about": shorten(each.about, 50)} | _code(origin + each.path)
        for each in labels
    ]
    data = {"title": words(TITLE), "language": words.language, "labels": [None] * (first - 1) + printed}
    return typeset(Path(__file__).with_name("labels.typ"), data)


def _code(address: str) -> dict[str, str]:
    # Level Q still reads with a quarter of the code scratched or dirty.
    svg = io.BytesIO()
    segno.make_qr(address, error="q").save(svg, kind="svg", omitsize=True)
    return {"address": address, "svg": svg.getvalue().decode()}
