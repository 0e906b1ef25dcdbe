"""The importers for a DSO's master data and hourly values, and for the TSO's workbook of valid shippers."""

from collections.abc import Callable

from common.faults import BadValue
from common.messages import say
from core.exchange.importers import BatchImporter, BulkImporter
from core.parties.models import Party
from core.scope import Viewer
from core.writing import Batch
from formats import mia
from formats.mia import shippers
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.subjects import FROM_TSO, subject_in
from formats.readings.files import format_of
from formats.tables.sources import InputFile
from market import switches
from market.masterdata.dso_messages import FlatMessage
from market.masterdata.importers.declarations import PortfolioFile, PortfolioTable, SwitchFile, SwitchTable
from market.masterdata.importers.metering import MeteringMessage
from market.masterdata.services.shippers import stage_workbook
from market.masterdata.table_messages import TableMessage
from market.processes import Edition, Process
from market.submissions import Verdict

_METERING = ("HMETERING", "DMETERING")


class _UnsupportedMessage(FlatMessage):
    """A MIA message that no process takes. It is refused, and still gets an answer."""

    def sender(self, viewer: Viewer, faults: Faults) -> Party:
        if self.message.subject in FROM_TSO:
            message = say("Only the TSO sends {subject}, and it does not come in here.", subject=self.message.subject)
            raise faults.refusal(BadValue(message, Code.AUTHORIZATION), None, "SUBJECT")
        return super().sender(viewer, faults)

    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        message = say(
            "This installation follows {edition}, and takes no {subject}.",
            edition=str(switches.edition().label),
            subject=self.message.subject,
        )
        raise faults.refusal(BadValue(message, Code.VALUE), None, "SUBJECT")


_BY_SUBJECT: dict[str | None, Callable[[InputFile], FlatMessage]] = {
    "PORTFOLIO": PortfolioFile,
    **dict.fromkeys(("CLIENTSWITCH", "PRODUCTIONSWITCH"), SwitchFile),
    **dict.fromkeys(_METERING, MeteringMessage),
}


def _is_flat(source: InputFile) -> bool:
    """Recognise a MIA message. Leave Infeed-GCV, and in MIG 6 a DSO's hourly values, to the metering importer."""
    if (subject := subject_in(source)) in (None, "INFEED-GCV"):
        return False
    if not subject:  # an NPS export has the same header
        return format_of(source) is mia.READER
    return subject not in _METERING or switches.edition() == Edition.MIA21


def table_importer(message: type[TableMessage]) -> BulkImporter:
    return BulkImporter(
        process=Process.ALLOCATION,
        recognises=message.recognises,
        read=lambda source, options: message(source, options.decimal),
        reads_repeats=True,
    )


FLAT_IMPORTER = BulkImporter(
    process=Process.ALLOCATION,
    recognises=_is_flat,
    read=lambda source, options: _BY_SUBJECT.get(subject_in(source), _UnsupportedMessage)(source),
    reads_repeats=True,
)
SWITCH_TABLE_IMPORTER = table_importer(SwitchTable)
PORTFOLIO_TABLE_IMPORTER = table_importer(PortfolioTable)
SHIPPERS_IMPORTER = BatchImporter(
    process=Process.ALLOCATION,
    type="shippers",
    recognises=lambda source: shippers.type_of(source) is not None,
    stage=stage_workbook,
)
