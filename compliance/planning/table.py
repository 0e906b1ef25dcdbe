"""The table of plans, and telling it from a register file. The exports of plans and due work are such tables."""

import re
from dataclasses import replace

from common.dates import today
from common.faults import BadValue
from common.messages import say
from compliance.labels import INSTRUMENT_TEST
from compliance.planning import columns
from compliance.rules import ObligationKind
from formats.tables.book import header_test
from formats.tables.first_rows import first_rows
from formats.tables.kinds import Choice, Text
from formats.tables.layout import column_for, find_header, header_spellings
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell, Sheet
from formats.tables.sources import InputFile
from formats.tables.style import Style
from stations.columns import STATION

_SPELLINGS = {
    ObligationKind.METER_CONTROL: "Metercontrole|Contrôle du compteur",
    ObligationKind.STATION_CONTROL: "15-jaarlijkse stationscontrole|stationscontrole|Contrôle de la station à 15 ans",
    ObligationKind.SERIES_CHECK: "Serieschakeling|Mise en série",
    ObligationKind.CORRECTIVE: "Herstelactie|Action corrective",
    INSTRUMENT_TEST: "Toesteltest|Essai d’appareil",
}
# It is open, because the due list also has work that cannot be planned.
WORK = Choice(tuple(replace(x, spellings=_SPELLINGS[x.value]) for x in columns.WORK_KIND.options), open=True)
_PLAIN_DATE = {"date", "datum"}
_HINT = re.compile(rb"plan|perso|assignee|techni")


def _unread(name: str, spellings: str) -> Column:
    """Make a column that an export has, and that loading passes over without a warning."""
    return Column(name, say("Remark"), Text(10_000, multiline=True), en=spellings)


PLANS = Table(
    "plans",
    say("Planned work"),
    (
        STATION,
        columns.KIND.but(kind=WORK, en="work", nl="Werk|soort", fr="Travaux|travail"),
        columns.SERIAL.but(
            en="serial number|meter|instrument", nl="Serienummer|toestel", fr="Numéro de série|compteur"
        ),
        columns.DATE.but(
            may_be_empty=True,
            en="planned on|planned date",
            nl="Gepland op|geplande datum|datum",
            fr="Planifié le|date planifiée|date prévue",
        ),
        columns.ASSIGNEE.but(en="person|technician", nl="Persoon|technicus|technieker", fr="Personne|technicien"),
        columns.NOTE.but(en="remark|remarks", nl="Opmerking|opmerkingen", fr="Remarque|remarques"),
        columns.PINNED.but(nl="Vastgezet", fr="Épinglé"),
        columns.AHEAD.but(en="checks before this one", nl="Eerdere serieschakelingen", fr="Mises en série antérieures"),
        columns.PROPOSE.but(nl="Voorstellen", fr="Proposer"),
        _unread("name", "naam|nom"),
        _unread("dso", "DNB|GRD"),
        _unread("due", "vervaldatum|échéance"),
        _unread("status", "statut"),
        _unread("why", "waarom|motif"),
        _unread("state", "agreement on the date|akkoord over de datum|accord sur la date"),
    ),
    en="planned work|planning",
    nl="Gepland werk",
    fr="Travaux planifiés",
)


def holds_plans(source: InputFile) -> bool:
    """Tell whether every table in the file is one of plans. Any other file is left to the register's importer."""
    found = False
    try:
        for rows in first_rows(source, header_test([PLANS]), _HINT):
            if any(sum(cell != "" for cell in row) > 1 for row in rows) and not (found := _are_plans(source, rows)):
                return False
    except Exception:  # a damaged archive raises almost anything, and the register's reader says what is wrong
        return False
    return found


def _are_plans(source: InputFile, rows: list[list[Cell]]) -> bool:
    """Records of work done have a station, a kind and a date too. So a plain “date” needs more evidence."""
    index, found = find_header(Sheet(source.name, "", rows), PLANS)
    header = [(cell, column_for(cell, PLANS)) for cell in rows[index]]
    position = {column.name: number for number, (_cell, column) in enumerate(header) if column}
    unknown = sum(cell != "" and column is None for cell, column in header)
    if not {"station", "date"} <= found or unknown >= len(found):
        return False
    if _PLAIN_DATE.isdisjoint(header_spellings(rows[index][position["date"]])):
        return "kind" in found or "assignee" in found
    if unknown or not {"kind", "assignee"} <= found:
        return False
    return any(_is_work(row[position["kind"]]) for row in rows[index + 1 :] if len(row) > position["kind"])


def _is_work(cell: Cell) -> bool:
    try:
        return WORK.read(cell, Style(today())) in WORK.labels
    except BadValue:
        return False
