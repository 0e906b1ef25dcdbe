"""Annex 1 of an agreement: the DSO's stations, who owns and runs what, and room for both signatures."""

from dataclasses import replace
from datetime import date

from common.dates import today
from common.messages import Message, Translator, say, verbatim
from compliance.documents.subjects import caveats, footer, is_open, stations_of
from core.parties.columns import TSO
from core.parties.queries import PARTY_ROWS
from core.ui.cells import ListColumn
from core.ui.documents import grid
from core.ui.rows import Row
from formats.pdf import Block, Document, Heading, Paragraph, Signatures
from stations.columns import STATION_KIND, STATIONS
from stations.columns.files import ABOUT_A_FILE, ENCLOSED
from stations.files.queries import FILE_ROWS

TITLE = say("Annex 1: special conditions")

# Each column comes with its share of the page's width.
_COLUMNS = (
    (ListColumn("name", say("Injection point")), 22),
    (ListColumn("station", say("Delivery point")), 20),
    (ListColumn.of(STATIONS["node"]), 16),
    (ListColumn.of(STATIONS["capacity"]), 16),
    (ListColumn.of(STATIONS["sector"]), 17),
    (ListColumn.of(STATIONS["gas_type"], labels=None), 12),
    (ListColumn.of(STATIONS["pressure_max"], label=say("Pmax (bar)")), 10),
    (ListColumn.of(STATIONS["pressure_min"], label=say("Pmin (bar) ¹")), 10),
    (ListColumn("kind", say("Kind ²")), 10.5),
    (ListColumn.of(STATIONS["regulation_owner"], label=say("Regulation ³")), 20.5),
    (ListColumn.of(STATIONS["metering_owner"], label=say("Metering ³")), 16),
    (ListColumn.of(STATIONS["odorisation_owner"], label=say("Odorisation ³")), 18.5),
    (ListColumn.of(STATIONS["operator"]), 15),
    (ListColumn.of(STATIONS["diameter"]), 14),
    (ListColumn.of(STATIONS["main_valve"]), 20.5),
    (ListColumn.of(STATIONS["drawing"], label=say("Drawing ⁴")), 18),
    (ListColumn.of(STATIONS["remarks"]), 23),
)


def annex(dso: Row, day: date, words: Translator) -> Document:
    tso = PARTY_ROWS.rows(role=TSO)[0]
    stations = [station for station in stations_of(dso, day) if is_open(station, day)]
    table = grid([column for column, _share in _COLUMNS], stations, words)
    parties = say("Agreement between {tso} (TSO) and {dso} (DSO)", tso=tso["name"], dso=dso["name"])
    blocks: list[Block] = [
        replace(table, shares=[share for _column, share in _COLUMNS])
        if stations
        else Paragraph(words(say("No station falls under the agreement on this day."))),
        Paragraph("\n".join(map(words, _legend(day, words))), "quiet"),
        Signatures(
            [words(say("For {party}", party=party["name"])) for party in (tso, dso)],
            [words(blank) for blank in (say("Name"), say("Function"), say("Date"), say("Signature"))],
        ),
        *_enclosures(stations, words),
    ]
    return Document(
        words(TITLE),
        words.language,
        blocks,
        subtitle=" · ".join(filter(None, (words(parties), dso["agreement"], words(say("As of {date}", date=day))))),
        footer=words(footer(TITLE, dso["name"], day)),
        landscape=True,
    )


def _enclosures(stations: list[Row], words: Translator) -> list[Block]:
    """List the plans and drawings on record today, each with the hash that tells which file was meant."""
    if not (files := FILE_ROWS.rows(station__in=[station["id"] for station in stations], kind__in=ENCLOSED)):
        return []
    columns = (
        ListColumn("station", say("Delivery point")),
        *map(ListColumn.of, ABOUT_A_FILE),
        ListColumn("sha256", say("Hash (SHA-256)"), style="prose"),
    )
    return [Heading(words(say("Enclosed plans and drawings, as on record today"))), grid(columns, files, words)]


def _legend(day: date, words: Translator) -> list[Message]:
    kinds = " · ".join(f"{code} = {words(label)}" for code, label in STATION_KIND.labels.items())
    notes = [
        say("¹ No minimum holds where the parties have set an operating pressure (OP) below the maximum (MOP)."),
        verbatim(f"² {kinds}"),
        say("³ The party that owns this installation."),
        say("⁴ It marks the boundary between the two grids, and is to be attached to this annex."),
    ]
    if day != today():
        notes.append(
            say(
                "The stations, their operator and the owner of their metering are those of {date}. The other "
                "details are today’s.",
                date=day,
            )
        )
    return notes + caveats(day)
