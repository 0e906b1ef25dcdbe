"""The table `volumes`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from common.faults import BadValue
from common.messages import Message, say
from formats.hourly.columns import FIXED, READ_PLACES, ScaledNumber
from formats.tables.identifiers import Gs1, Identifier, ReceiverId
from formats.tables.kinds import Choice, Option
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from formats.toe import volumes

_ROUNDING_UNIT = 10 ** (READ_PLACES - volumes.PLACES)
# A pattern for each decimal mark. If the mark is not known, three decimals could be thousands.
_PLAIN_POWERS = {
    mark: re.compile(rf"(?:\d{{1,7}}+(?:{decimals}\d{{1,6}}+)?+\0)++", re.ASCII)
    for mark, decimals in {".": r"\.", ",": ",", "": r"[.,](?!\d{3}\0)"}.items()
}


@dataclass(frozen=True)
class Power(ScaledNumber):
    """A power in kW, read as a whole number of millionths."""

    minimum: int = -volumes.MOST_KW
    maximum: int = volumes.MOST_KW

    def read(self, cell: Cell, style: Style) -> int | None:
        if (number := ScaledNumber.read(self, cell, style)) is None:
            return None
        if number < 0:
            raise BadValue(say("A power cannot be negative. The delivery direction tells which way it goes."))
        power: int = (number + _ROUNDING_UNIT // 2) // _ROUNDING_UNIT
        return power

    def read_many(self, cells: Sequence[Cell], style: Style) -> list[int] | None:
        text = "\0".join(map(str, cells))
        if not _PLAIN_POWERS[style.decimal_mark].fullmatch(f"{text}\0"):
            return None
        # Thirteen digits at most, which a float holds exactly.
        numbers = np.array(list(map(float, text.replace(",", ".").split("\0"))))
        powers: list[int] = np.rint(numbers * 10**volumes.PLACES).astype(np.int64).tolist()
        return powers


def _words(spellings: dict[str, str]) -> Choice:
    """Make a choice of the market's own terms, which are the same in every language."""
    return Choice(tuple(Option(value, Message(value), others) for value, others in spellings.items()))


def _company(name: str, label: Message, en: str, nl: str, fr: str) -> Column:
    return Column(name, label, ReceiverId(), required=True, en=en, nl=nl, fr=fr)


KILOWATT = _words({"kW": "KWT|kilowatt"})
_START = FIXED["start"]

VOLUMES = Table(
    "volumes",
    say("Flexibility volumes"),
    (
        _START.but(
            label=say("Start"),
            required=True,
            en=f"{_START.en}|start time|time|quarter-hour",
            nl=f"Start|{_START.nl}|starttijd|begintijd|tijdstip|kwartier",
            fr=f"{_START.fr}|heure de début|quart d’heure",
        ),
        Column(
            "access_point",
            say("Access point"),
            Gs1(),
            required=True,
            en="EAN|EAN code|SDP Supply|access point EAN",
            nl="Toegangspunt|aansluitingspunt",
            fr="Point d’accès|code EAN",
        ),
        _company("supplier", say("Supplier"), "SUP|supplier enterprise number", "Leverancier", "Fournisseur"),
        _company(
            "brp",
            say("Balance responsible party"),
            "BRP source|source BRP|balance responsible party|BRP enterprise number",
            "BRP|evenwichtsverantwoordelijke",
            "BRP|responsable d’équilibre",
        ),
        _company(
            "fsp",
            say("Flexibility service provider"),
            "flexibility service provider|FSP enterprise number",
            "FSP|aanbieder van flexibiliteitsdiensten|dienstverlener van flexibiliteit",
            "FSP|opérateur de service de flexibilité|fournisseur de services de flexibilité",
        ),
        Column(
            "regime",
            say("Regime"),
            _words(
                {
                    volumes.CSM: "Central Settlement Model|ToE|energieoverdracht|transfert d’énergie",
                    volumes.OPT_OUT: "opt-out regime",
                    volumes.PASS_THROUGH: "pass-through regime|pass-through contract|Pass-Trough|pass-thru",
                }
            ),
            required=True,
            fr="Régime",
        ),
        Column(
            "supply_direction",
            say("Supply direction"),
            _words(
                {
                    volumes.OFF_TAKE: "consumption|withdrawal|afname|verbruik|prélèvement|consommation",
                    volumes.INJECTION: "injectie",
                }
            ),
            required=True,
            nl="Energierichting|richting energiestroom|afname/injectie",
            fr="Sens de l’énergie|sens de fourniture|direction de fourniture|prélèvement/injection",
        ),
        Column(
            "delivery_direction",
            say("Delivery direction"),
            _words(
                {
                    volumes.UP: "up|upward|upwards|opwaarts|omhoog|hausse|à la hausse|vers le haut",
                    volumes.DOWN: "down|downward|downwards|neerwaarts|omlaag|baisse|à la baisse|vers le bas",
                }
            ),
            required=True,
            nl="Activatierichting|leveringsrichting|richting flexibiliteit",
            fr="Sens d’activation|sens de livraison|direction de livraison",
        ),
        Column(
            "power",
            say("Power"),
            Power(),
            required=True,
            may_be_empty=True,
            unit="kW",
            en="power kW|quantity|kW",
            nl="Vermogen|vermogen kW",
            fr="Puissance|puissance kW",
        ),
        Column(
            "delivery_point",
            say("Delivery point"),
            Identifier(40),
            en="SDP Flex",
            nl="Leveringspunt|dienstverleningspunt flex",
            fr="Point de livraison|point de fourniture",
        ),
        Column("unit", say("Unit"), KILOWATT, en="unit type", nl="Eenheid", fr="Unité"),
    ),
    en="flexibility volumes",
    nl="Volumes|flexibiliteitsvolumes",
    fr="Volumes|volumes de flexibilité",
)
