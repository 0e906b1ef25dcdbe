"""The columns of the tables `infeed`, `metered` and `portfolio`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from common.messages import Message, say
from formats.hourly.columns import FIXED, READ_PLACES, ScaledNumber
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Choice, Option
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style

_HUNDREDTH = 10 ** (READ_PLACES - 2)
_MOST_PER_HOUR = 10**12
# With two decimals at most, a point or a comma cannot mark thousands.
_PLAIN_ENERGIES = re.compile(r"(?:\d{1,12}+(?:[.,]\d{1,2}+)?+\0)++", re.ASCII)


@dataclass(frozen=True)
class Energy(ScaledNumber):
    """An energy in kWh, read as a whole number of hundredths."""

    minimum: int = 0
    maximum: int = _MOST_PER_HOUR

    def read(self, cell: Cell, style: Style) -> int | None:
        if (number := super().read(cell, style)) is None:
            return None
        if number % _HUNDREDTH:
            style.warnings.append(say("Values in this column are rounded to {places} decimals.", places=2))
        size: int = (abs(number) + _HUNDREDTH // 2) // _HUNDREDTH
        return size if number > 0 else -size

    def read_many(self, cells: Sequence[Cell], style: Style) -> list[int] | None:
        text = "\0".join(map(str, cells))
        if not _PLAIN_ENERGIES.fullmatch(f"{text}\0"):
            return None
        # Fourteen digits at most, which a float holds exactly.
        numbers = np.array(list(map(float, text.replace(",", ".").split("\0"))))
        hundredths: list[int] = np.rint(numbers * 100).astype(np.int64).tolist()
        return hundredths


AMR = "AMR"
SEGMENTS = ("SMR3", "RMV", "EMV", "EAV", AMR)
_SEGMENT = Choice(tuple(Option(name, Message(name)) for name in SEGMENTS))

_GOS = Column(
    "gos",
    say("Aggregated station (GOS)"),
    Identifier(100),
    required=True,
    en="aggregated station|ARS",
    nl="GOS|geaggregeerd ontvangstation",
    fr="SRA|station de réception agrégée",
)
_START = FIXED["start"].but(required=True, en=FIXED["start"].en + "|hour|time", nl=FIXED["start"].nl + "|uur|tijdstip")
_DSO = Column("dso", say("DSO"), Identifier(100), required=True, en="DGO", nl="DNB|netbeheerder", fr="GRD")
_SHIPPER = Column(
    "shipper", say("Shipper"), Identifier(100), required=True, en="TGU", nl="Bevrachter|VNG", fr="Affréteur|expéditeur"
)

INFEED = Table(
    "infeed",
    say("Infeed"),
    (
        _GOS,
        _START,
        Column(
            "infeed",
            say("Infeed"),
            Energy(minimum=-_MOST_PER_HOUR),
            required=True,
            unit="kWh",
            nl="Invoeding",
            fr="Alimentation",
        ),
        Column(
            "production",
            say("Local production"),
            Energy(),
            required=True,
            may_be_empty=True,
            unit="kWh",
            en="local production",
            nl="Productie|lokale productie",
            fr="Production|production locale",
        ),
    ),
    nl="Invoeding",
    fr="Alimentation",
)
METERED = Table(
    "metered",
    say("Metered"),
    (
        _GOS,
        _START,
        _DSO,
        _SHIPPER,
        Column(
            "energy",
            say("Energy"),
            Energy(),
            required=True,
            unit="kWh",
            nl="Energie|verbruik",
            fr="Énergie|consommation",
        ),
    ),
    en="AMR",
    nl="Gemeten|metingen",
    fr="Mesuré|mesures",
)
PORTFOLIO = Table(
    "portfolio",
    say("Portfolio"),
    (
        _GOS,
        _DSO,
        _SHIPPER,
        Column("segment", say("Segment"), _SEGMENT, required=True, en="settlement method"),
        Column(
            "yearly_volume",
            say("Yearly volume"),
            ScaledNumber(minimum=0, maximum=10**18),
            required=True,
            unit="kWh",
            en="annual volume|SYC",
            nl="Jaarvolume|standaardjaarverbruik|SJV",
            fr="Volume annuel",
        ),
    ),
    en="portfolios",
    nl="Portefeuille",
    fr="Portefeuille",
)
TABLES = (INFEED, METERED, PORTFOLIO)
