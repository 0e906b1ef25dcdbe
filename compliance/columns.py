"""The tables of controls, series checks and costs, and what must hold within one row. No Django."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from common.faults import BadValue, Refused
from common.messages import say
from compliance.rules import ControlKind, Outcome, deviation_percent, passes
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Choice, Date, Number, Option, Text, YesNo
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from parties.columns import DSO_COLUMN, SIDE
from stations.columns import LINE, SERIAL, STATION

_REVISION = Option(
    ControlKind.REVISION.value,
    say("Revision with recalibration"),
    "revisie|révision|revisie en herijking|revisie met herijking|révision et réétalonnage|révision avec réétalonnage",
)
_RECALIBRATION = Option(ControlKind.RECALIBRATION.value, say("Recalibration"), "herijking|réétalonnage|herkalibratie")
_IN_SERVICE = Option(
    ControlKind.IN_SERVICE_CHECK.value,
    say("In-service check"),
    "controle in dienst|controle in bedrijf|contrôle en service|vérification en service",
)
CONTROL_KIND = Choice(
    (
        _REVISION,
        _RECALIBRATION,
        _IN_SERVICE,
        Option(
            ControlKind.INITIAL_VERIFICATION.value,
            say("Initial verification"),
            "eerste ijk|eerste ijking|vérification primitive|vérification initiale",
        ),
    )
)
_PASS = Option(Outcome.PASS.value, say("Passed"), "ok|geslaagd|goedgekeurd|goed|conform|conforme|réussi|accepté")
_FAIL = Option(
    Outcome.FAIL.value,
    say("Failed"),
    "nok|gefaald|afgekeurd|niet geslaagd|niet conform|non conforme|échec|échoué|refusé",
)
OUTCOME = Choice(
    (
        _PASS,
        _FAIL,
        Option(
            Outcome.INFO.value,
            say("For information"),
            "information|informatie|ter info|ter informatie|pour information",
        ),
    )
)
VERDICT = Choice((_PASS, _FAIL))
COST_KIND = Choice(
    (
        _REVISION,
        _RECALIBRATION,
        Option("replacement", say("Replacement"), "vervanging|vernieuwing|remplacement|renouvellement"),
        _IN_SERVICE,
        Option(
            "series_preparation",
            say("Preparing a series check"),
            "voorbereiding serieschakeling|voorbereiding|préparation mise en série|préparation",
        ),
        Option(
            "series_measurement",
            say("Measuring a series check"),
            "meting serieschakeling|meting|mesure mise en série|mesure",
        ),
    )
)


@dataclass(frozen=True)
class Accuracy(Number):
    """No technique is better than 0.1%, so a smaller number is a fraction: 0.02 where 2% was meant."""

    places: int = 3
    minimum: Decimal | int = 0
    maximum: Decimal | int = 100
    percentage: bool = True

    def plain(self, cell: Cell) -> None:
        return None

    def parse(self, cell: Cell, style: Style) -> Decimal:
        accuracy = super().parse(cell.removeprefix("±") if isinstance(cell, str) else cell, style)
        if accuracy < Decimal("0.1"):
            raise BadValue(say("An accuracy of {value}% is not plausible. Write 2 for 2%.", value=accuracy))
        return accuracy


DATE = Column("date", say("Date"), Date(past=True), required=True, nl="Datum", fr="Date")
REFERENCE = Column("reference", say("Reference"), Text(), en="ref", nl="Referentie", fr="Référence")
TECHNIQUE = Column("technique", say("Technique"), Text(), required=True, nl="Techniek|methode", fr="Technique|méthode")

CONTROLS = Table(
    "controls",
    say("Controls"),
    (
        SERIAL,
        DATE.but(
            en="control date", nl="Datum|controledatum|datum controle", fr="Date|date du contrôle|date de contrôle"
        ),
        Column(
            "kind",
            say("Kind of control"),
            CONTROL_KIND,
            required=True,
            en="type|control kind",
            nl="Soort controle|soort|type controle",
            fr="Type de contrôle|nature",
        ),
        Column(
            "outcome",
            say("Outcome"),
            OUTCOME,
            help=say("Only a passed control starts a new term."),
            en="result",
            nl="Resultaat|uitkomst|uitslag",
            fr="Résultat",
        ),
        Column("bench", say("Test bench"), Text(), en="test bench", nl="IJkbank", fr="Banc d’étalonnage|banc"),
        Column("accredited", say("Bench accredited"), YesNo(), nl="Geaccrediteerd", fr="Accrédité"),
        TECHNIQUE.but(required=False, help=say("For an in-service check.")),
        Column("certificate", say("Certificate number"), Text(), nl="Certificaat", fr="Certificat"),
    ),
    en="control",
    nl="Controles|controle",
    fr="Contrôles",
)

TECHNIQUES = Table(
    "techniques",
    say("In-service techniques"),
    (
        TECHNIQUE,
        Column(
            "accuracy",
            say("Accuracy"),
            Accuracy(),
            required=True,
            unit="%",
            nl="Nauwkeurigheid",
            fr="Précision|exactitude",
        ),
        DSO_COLUMN,
        Column(
            "tso_recognised_on",
            say("Recognised by the TSO on"),
            Date(),
            en="tso recognized on",
            nl="Erkend door TNB|erkend door VNB|erkend door TNB op|TNB erkend op",
            fr="Reconnue par le GRT|reconnu par GRT|reconnue par GRT|reconnu par le GRT",
        ),
        Column(
            "dso_recognised_on",
            say("Recognised by the DSO on"),
            Date(),
            en="dso recognized on",
            nl="Erkend door DNB|erkend door DNB op|DNB erkend op",
            fr="Reconnue par le GRD|reconnu par GRD|reconnue par GRD|reconnu par le GRD",
        ),
    ),
    nl="Technieken",
    fr="Techniques",
)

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
    ),
    en="series check",
    nl="Serieschakelingen|seriecontroles",
    fr="Mises en série|contrôles en série",
)

COSTS = Table(
    "costs",
    say("Costs"),
    (
        STATION,
        DATE.but(kind=Date()),
        Column(
            "kind",
            say("Kind of cost"),
            COST_KIND,
            required=True,
            en="type",
            nl="Soort kost|soort",
            fr="Type de coût|nature",
        ),
        Column(
            "amount",
            say("Amount"),
            Number(2, -(10**9), 10**9),
            required=True,
            unit="EUR",
            help=say("Negative for a credit note."),
            nl="Bedrag",
            fr="Montant",
        ),
        Column(
            "paid_by", say("Paid by"), SIDE, required=True, en="payer", nl="Betaald door|betaler", fr="Payé par|payeur"
        ),
        REFERENCE,
    ),
    en="cost",
    nl="Kosten",
    fr="Coûts|frais",
)


def check_control(kind: str, technique: str) -> None:
    if technique and kind != ControlKind.IN_SERVICE_CHECK:
        raise Refused.because(say("Only an in-service check has a technique."), "technique")


def check_readings(values: Mapping[str, Any]) -> bool:
    """Whether a series check has readings: all four of them, or none and the verdict `pass`."""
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
