"""QR labels that open the page of a station or a meter, for A4 sheets of 3 × 7 labels."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import segno

from common.dates import today
from common.messages import Translator, say
from common.text import shorten
from compliance.documents.subjects import is_open, stations_of
from compliance.rules.history import group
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


def station_labels(stations: list[Row], words: Translator) -> list[Label]:
    """Return the label of each station, followed by those of the meters that stand in it."""
    placements = METER_TABLE_ROWS.rows(standing_on(today()), station__in=[station["id"] for station in stations])
    standing = group(placements, lambda placement: placement["station"])
    labels = []
    for station in stations:
        code = station["station"]
        labels.append(Label(words(say("Station")), code, station["name"], url("station", code)))
        labels += [meter_label(placement, placement["meter_id"], words) for placement in standing[code]]
    return labels


def dso_labels(dso: Row, words: Translator) -> list[Label]:
    stations = [station for station in stations_of(dso, today()) if is_open(station, today())]
    spares = [meter_label(spare, spare["id"], words) for spare in SPARE_ROWS.rows(keeper=dso["id"])]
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
