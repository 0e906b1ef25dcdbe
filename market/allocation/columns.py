"""The tables that the monthly process takes, and the fields of its forms and routes."""

import re
from dataclasses import dataclass
from decimal import Decimal

from common.faults import BadValue
from common.messages import say, verbatim
from common.text import shorten
from formats.mia.codes import Code
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, YesNo
from formats.tables.months import Month
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from market.allocation.figures import CONSUMPTION, PRODUCTION
from market.allocation.models.profiles import PROFILE_PLACES
from market.allocation.steps.machine import DECISIONS, FEEDBACK, NOTIFICATIONS, Event
from market.masterdata.columns import GOS, MIA21_SEGMENTS, MIG6_SEGMENTS, SEGMENT, SENDER, SHIPPER

AMR = "AMR"
_MOST_KWH = 10**9  # in one hour of one series


@dataclass(frozen=True)
class FourNumbers(Text):
    def parse(self, cell: Cell, style: Style) -> str:
        if not (match := re.fullmatch(r"[vV]?(\d\d?)\.(\d\d?)\.(\d\d?)\.(\d\d?)", str(cell), re.ASCII)):
            message = say("“{value}” is not a version of four numbers, such as 0.1.0.0.", value=shorten(str(cell)))
            raise BadValue(message, Code.VERSIONING)
        return ".".join(str(int(number)) for number in match.groups())


def _codes(*codes: str) -> Choice:
    return Choice(tuple(Option(code, verbatim(code)) for code in codes))


def _events(*events: Event) -> Choice:
    return Choice(tuple(Option(event.value, event.label) for event in events))


DIRECTIONS = Choice(
    (
        Option(CONSUMPTION, say("Consumption"), "E12-E17|E17|offtake|verbruik|afname|consommation|prélèvement"),
        Option(
            PRODUCTION,
            say("Local production"),
            "E12-E18|E18|injection|productie|injectie|lokale productie|production locale",
        ),
    )
)

MONTH = Column("month", say("Month"), Month(), required=True, help=say("As 2026-10."), nl="Maand", fr="Mois")
GAS_DAY = Column(
    "gas_day", say("Gas day"), Date(), required=True, en="day|date", nl="Gasdag|dag|datum", fr="Journée gazière|jour"
)
VERSION = Column(
    "version",
    say("Allocation version"),
    FourNumbers(),
    required=True,
    help=say("Four numbers, such as 0.1.0.0."),
    en="allocation version",
    nl="Versie|versienummer|allocatieversie",
    fr="Version|version de l’allocation",
)
DIRECTION = Column(
    "direction", say("Direction"), DIRECTIONS, help=say("Consumption if left empty."), nl="Richting", fr="Sens"
)
HOURS = tuple(
    Column(
        f"hour_{number}",
        say("Hour {number}", number=number),
        Number(2, -_MOST_KWH, _MOST_KWH),
        required=number < 24,
        unit="kWh",
        en=f"h{number}",
        nl=f"Uur {number}",
        fr=f"Heure {number}",
    )
    for number in range(1, 26)
)
SERIES = (GAS_DAY, SHIPPER, SEGMENT.but(kind=_codes(AMR, *MIG6_SEGMENTS)), DIRECTION)
AGREED = Column(
    "agreed",
    say("Agrees to publication"),
    YesNo(),
    required=True,
    en="agree|publish|agrees to publication",
    nl="Akkoord|akkoord met publicatie",
    fr="Accord|accord pour la publication",
)

ALLOCATION_TABLE = Table(
    "allocation", say("Allocation"), (GOS, SENDER, VERSION, *SERIES, *HOURS), nl="Allocatie", fr="Allocation"
)
NOTIFICATION_TABLE = Table(
    "notification", say("Notification"), (GOS, SENDER, MONTH, VERSION, AGREED), nl="Notificatie", fr="Notification"
)
PROFILE_TABLE = Table(
    "profiles",
    say("Load profiles"),
    (
        GAS_DAY,
        Column("hour", say("Hour"), Whole(1, 25), required=True, en="gas hour", nl="Uur|gasuur", fr="Heure"),
        Column(
            "slp",
            say("Profile"),
            _codes(*MIA21_SEGMENTS),
            required=True,
            en="profile",
            nl="SLP|profiel",
            fr="SLP|profil",
        ),
        Column(
            "standard",
            say("Standard value"),
            Number(PROFILE_PLACES, Decimal(1).scaleb(-PROFILE_PLACES), 1, rounds=True),
            en="standard value",
            nl="Standaard|standaardwaarde",
            fr="Standard|valeur standard",
        ),
        Column(
            "real",
            say("Real value"),
            Number(PROFILE_PLACES, -1, 1, rounds=True),
            en="real value",
            nl="Reëel|werkelijk|reële waarde",
            fr="Réel|valeur réelle",
        ),
    ),
    nl="Lastprofielen|profielen",
    fr="Profils",
)
TABLES = (ALLOCATION_TABLE, NOTIFICATION_TABLE, PROFILE_TABLE)

DECISION = Column("decision", say("Decision"), _events(*DECISIONS), required=True)
REASON = Column("reason", say("Reason"), Text(500), help=say("The DSOs can read it. A rejection or a NoRun needs one."))
TURN = Column(
    "turn",
    say("Turn"),
    Whole(0, 10**9),
    help=say("The month’s turn when you last read it. If it has moved since, nothing is done."),
)
ANSWER = Column("answer", say("Answer"), _events(*FEEDBACK, *NOTIFICATIONS), required=True)
