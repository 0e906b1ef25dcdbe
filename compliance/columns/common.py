"""The choices and columns that several tables have."""

from typing import Any

from common.faults import BadValue
from common.messages import say
from common.text import shorten, tidy
from compliance.rules import ControlKind, Outcome
from formats.tables.kinds import Choice, Date, Option, Text, unwrap
from formats.tables.placeholders import is_word_for_unknown
from formats.tables.schema import Column
from formats.tables.sheet import Cell
from formats.tables.style import Style

REVISION = Option(
    ControlKind.REVISION.value,
    say("Revision with recalibration"),
    "revisie|révision|revisie en herijking|revisie met herijking|révision et réétalonnage|révision avec réétalonnage",
)
RECALIBRATION = Option(ControlKind.RECALIBRATION.value, say("Recalibration"), "herijking|réétalonnage|herkalibratie")
IN_SERVICE = Option(
    ControlKind.IN_SERVICE_CHECK.value,
    say("In-service check"),
    "controle in dienst|controle in bedrijf|contrôle en service|vérification en service",
)
CONTROL_KIND = Choice(
    (
        REVISION,
        RECALIBRATION,
        IN_SERVICE,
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


class _Outcome(Choice):
    """A control's outcome. It refuses words such as "unknown", which would be read as empty and so as a pass."""

    def read(self, cell: Cell, style: Style) -> Any:
        if isinstance(cell, str) and is_word_for_unknown(text := tidy(unwrap(cell))):
            message = say(
                "“{value}” is no outcome, and an empty cell counts as passed. Write pass, fail or info.",
                value=shorten(text),
            )
            raise BadValue(message)
        return super().read(cell, style)


OUTCOME = _Outcome(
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
DATE = Column("date", say("Date"), Date(past=True, any_time=True), required=True, nl="Datum", fr="Date")
REMARK = Column(
    "remark",
    say("Remark"),
    Text(1_000),
    en="remarks|comment|note",
    nl="Opmerking|opmerkingen|opm",
    fr="Remarque|remarques|commentaire",
)
ROUGH_DATE = DATE.but(kind=Date(past=True, any_time=True, rough=True, remark_in=REMARK.name))
REFERENCE = Column("reference", say("Reference"), Text(), en="ref", nl="Referentie", fr="Référence")
REASON = Column(
    "reason", say("Reason"), Text(1_000, multiline=True), help=say("Needed to correct or void a signed record.")
)
