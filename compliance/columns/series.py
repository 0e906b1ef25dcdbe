"""The columns of a series check, and the check of its readings."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from common.faults import Refused
from common.messages import say
from compliance.columns.common import DATE, REFERENCE, VERDICT
from compliance.columns.measurement import MEASUREMENT
from compliance.rules import Outcome, deviation_percent, passes
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Number, YesNo
from formats.tables.schema import Column, Table
from stations.columns import LINE, STATION

_RUN_VOLUME = Number(6, Decimal("0.000001"), 10**11)
_ON_SWAP_DAY = say("Needed only on the day of a swap on that line.")
READINGS = ("line_a", "volume_a", "line_b", "volume_b")
SERIES_CHECKS = Table(
    "series_checks",
    say("Series checks"),
    (
        STATION,
        DATE,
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
        *MEASUREMENT,
    ),
    en="series check",
    nl="Serieschakelingen|seriecontroles",
    fr="Mises en série|contrôles en série",
)


def check_readings(values: Mapping[str, Any]) -> bool:
    """Return whether a series check has readings. Refuse it unless it has all four, or none and the verdict `pass`."""
    missing = [name for name in READINGS if values.get(name) in (None, "")]
    verdict = values.get("verdict")
    if (
        len(missing) == len(READINGS)
        and verdict == Outcome.PASS
        and not (values.get("serial_a") or values.get("serial_b"))
    ):
        return False
    if missing:
        message = say("Give both lines and both volumes; or, for a check without readings, only the verdict “pass”.")
        raise Refused.because(message, missing[0])
    if values["line_a"].casefold() == values["line_b"].casefold():
        raise Refused.because(say("A series check compares two different lines."), "line_b")
    if verdict and (verdict == Outcome.PASS) != passes(values["volume_a"], values["volume_b"]):
        message = say(
            "The volumes are {deviation}% apart, which contradicts this verdict.",
            deviation=deviation_percent(values["volume_a"], values["volume_b"]),
        )
        raise Refused.because(message, "verdict")
    return True
