"""The columns of controls, and of the techniques and meter types that they are judged by."""

from dataclasses import dataclass
from decimal import Decimal

from common.faults import BadValue, Refused
from common.messages import say
from compliance.columns.common import CONTROL_KIND, OUTCOME, REMARK, ROUGH_DATE
from compliance.rules import ControlKind
from core.parties.columns import DSO_COLUMN
from formats.tables.kinds import Date, Number, Text, YesNo
from formats.tables.number_rows import NumberRows
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from stations.columns import METERS, SERIAL


@dataclass(frozen=True)
class Accuracy(Number):
    """A technique's accuracy in percent.

    No technique is better than 0.1%, so a smaller number is refused as a fraction: 0.02 where 2% was meant.
    """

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


TECHNIQUE = Column("technique", say("Technique"), Text(), required=True, nl="Techniek|methode", fr="Technique|méthode")

_FLOW = Number(3, Decimal("0.001"), 10**7, rounds=True)
POINTS = NumberRows(
    Table(
        "points",
        say("Test points"),
        (
            Column("flow", say("Flow"), _FLOW, required=True, unit="m³/h", en="Q|flow rate", nl="Debiet", fr="Débit"),
            Column(
                "error",
                say("Error of indication"),
                Number(4, -100, 100, rounds=True, percentage=True),
                required=True,
                unit="%",
                en="E|deviation",
                nl="Fout|afwijking|miswijzing",
                fr="Erreur|écart",
            ),
            Column(
                "uncertainty",
                say("Uncertainty"),
                Number(4, 0, 100, rounds=True, percentage=True),
                unit="%",
                en="U",
                nl="Onzekerheid|meetonzekerheid",
                fr="Incertitude",
            ),
        ),
    )
)
_PASTE = say("A line per point: flow (m³/h); error (%); uncertainty (%). You can paste them from a spreadsheet.")
_CERTIFIED = (
    Column("accreditation", say("Accreditation number"), Text(), nl="Accreditatienummer", fr="Numéro d’accréditation"),
    Column("standard", say("Standard applied"), Text(), nl="Norm", fr="Norme"),
    Column(
        "parts_replaced",
        say("Bearings and worn parts replaced"),
        YesNo(),
        nl="Onderdelen vervangen",
        fr="Pièces remplacées",
    ),
    Column(
        "qmax",
        say("Maximum flow"),
        _FLOW,
        unit="m³/h",
        help=say("Needed only if the meter’s size, such as G1600, does not tell."),
        nl="Qmax",
        fr="Qmax",
    ),
    Column("as_found", say("Test points as found"), POINTS, help=_PASTE, nl="Meetpunten vooraf", fr="Points avant"),
    Column("as_left", say("Test points as left"), POINTS, help=_PASTE, nl="Meetpunten achteraf", fr="Points après"),
)

TEST_PRESSURE = Column(
    "test_pressure",
    say("Test pressure"),
    Number(3, Decimal("0.9"), 200),
    unit="bar",
    exact_unit="bar(a)",
    help=say("Absolute: 1 for a test with air at atmospheric pressure."),
    nl="Testdruk|ijkdruk",
    fr="Pression d’essai",
)
CERTIFICATE_DETAILS = (*_CERTIFIED, TEST_PRESSURE)

_LIMIT = Number(3, Decimal("0.01"), 20, percentage=True)
ERROR_LIMITS = (
    Column("transition", say("Transitional flow"), Number(3, 0, 1), required=True, unit="× Qmax"),
    Column("low_limit", say("Limit below it"), _LIMIT, required=True, unit="%"),
    Column("high_limit", say("Limit from there"), _LIMIT, required=True, unit="%"),
)
METER_TYPES = Table(
    "meter_types", say("Meter types"), (*(METERS[name] for name in ("technology", "make", "model")), *ERROR_LIMITS)
)

CONTROLS = Table(
    "controls",
    say("Controls"),
    (
        SERIAL,
        ROUGH_DATE.but(
            en="control date", nl="Datum|controledatum|datum controle", fr="Date|date du contrôle|date de contrôle"
        ),
        Column(
            "kind",
            say("Kind of control"),
            CONTROL_KIND,
            required=True,
            may_be_empty=True,  # in a file, if the remark gives it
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
        *_CERTIFIED,
        REMARK,
        TEST_PRESSURE,
    ),
    en="control",
    nl="Controles|controle",
    fr="Contrôles",
)
REQUIRED_KIND = CONTROLS["kind"].but(may_be_empty=False)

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
            Date(any_time=True),
            en="tso recognized on",
            nl="Erkend door TNB|erkend door VNB|erkend door TNB op|TNB erkend op",
            fr="Reconnue par le GRT|reconnu par GRT|reconnue par GRT|reconnu par le GRT",
        ),
        Column(
            "dso_recognised_on",
            say("Recognised by the DSO on"),
            Date(any_time=True),
            en="dso recognized on",
            nl="Erkend door DNB|erkend door DNB op|DNB erkend op",
            fr="Reconnue par le GRD|reconnu par GRD|reconnue par GRD|reconnu par le GRD",
        ),
    ),
    nl="Technieken",
    fr="Techniques",
)


def check_control(kind: str, technique: str, parts_replaced: bool | None = None) -> None:
    if not kind:
        raise Refused.because(say("A value is required here."), "kind")
    if kind == ControlKind.REVISION and parts_replaced is False:
        message = say(
            "A revision replaces at least the bearings and the worn parts. Without that it is a recalibration."
        )
        raise Refused.because(message, "parts_replaced")
    if technique and kind != ControlKind.IN_SERVICE_CHECK:
        raise Refused.because(say("Only an in-service check has a technique."), "technique")
