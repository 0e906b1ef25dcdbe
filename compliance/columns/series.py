"""The columns of a series check."""

from dataclasses import dataclass
from decimal import ROUND_UP, Decimal

from common.messages import say
from compliance.columns.causes import CAUSE_ACCEPTED_ON
from compliance.columns.common import REFERENCE, REMARK, ROUGH_DATE, VERDICT
from compliance.columns.measurement import CONDITIONS, COUNTERS, GAS_USED, LINE_CONDITIONS
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Number, YesNo, trimmed
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from stations.columns import LINE, STATION


@dataclass(frozen=True)
class Deviation(Number):
    """A signed percentage. Further decimals are rounded away from zero, which cannot change a verdict."""

    places: int = 6
    minimum: Decimal | int = -100
    maximum: Decimal | int = 100
    percentage: bool = True

    def parse(self, cell: Cell, style: Style) -> Decimal:
        exact = Number(20, self.minimum, self.maximum, rounds=True, percentage=True).parse(cell, style)
        return trimmed(exact.quantize(Decimal(1).scaleb(-self.places), ROUND_UP))


_RUN_VOLUME = Number(6, Decimal("0.000001"), 10**11)
_ON_SWAP_DAY = say("Needed only on the day of a swap on that line.")
READINGS = ("line_a", "volume_a", "line_b", "volume_b")
SERIES_CHECKS = Table(
    "series_checks",
    say("Series checks"),
    (
        STATION,
        ROUGH_DATE,
        Column("line_a", say("Line A"), LINE.kind, nl="Meetlijn A|lijn A", fr="Ligne A"),
        Column("volume_a", say("Volume A"), _RUN_VOLUME, unit="m³(n)", nl="Volume A", fr="Volume A"),
        Column("line_b", say("Line B"), LINE.kind, nl="Meetlijn B|lijn B", fr="Ligne B"),
        Column("volume_b", say("Volume B"), _RUN_VOLUME, unit="m³(n)", nl="Volume B", fr="Volume B"),
        Column(
            "serial_a",
            say("Serial number A"),
            Identifier(),
            help=_ON_SWAP_DAY,
            nl="Serienummer A",
            fr="Numéro de série A",
        ),
        Column(
            "serial_b",
            say("Serial number B"),
            Identifier(),
            help=_ON_SWAP_DAY,
            nl="Serienummer B",
            fr="Numéro de série B",
        ),
        REFERENCE,
        Column(
            "verdict",
            say("Verdict"),
            VERDICT,
            help=say("Needed only for a passed check whose readings are not on record."),
            en="outcome|result",
            nl="Oordeel|resultaat|uitslag",
            fr="Verdict|résultat",
        ),
        Column(
            "declared",
            say("Declared"),
            YesNo(),
            help=say("From the DSO’s own file, and not yet confirmed by the TSO."),
            nl="Opgegeven",
            fr="Déclaré",
        ),
        *CONDITIONS,
        *COUNTERS["a"],
        *COUNTERS["b"],
        Column(
            "deviation",
            say("Deviation"),
            Deviation(),
            unit="%",
            help=say("In place of the volumes. Above zero, line A measured more; without lines, the first line did."),
            en="difference",
            nl="Afwijking|verschil",
            fr="Écart|différence",
        ),
        REMARK,
        *LINE_CONDITIONS,
        *GAS_USED,
        CAUSE_ACCEPTED_ON,
    ),
    en="series check",
    nl="Serieschakelingen|seriecontroles",
    fr="Mises en série|contrôles en série",
)
# What the TSO records and signs.
OF_THE_CHECK = tuple(column for column in SERIES_CHECKS.columns if column is not CAUSE_ACCEPTED_ON)
