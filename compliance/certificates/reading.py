"""Reads an uploaded certificate for a meter or an instrument that the viewer may record work on."""

from common.faults import BadValue, Refused
from common.messages import say
from compliance.certificates.mapping import Mapped, as_control, as_test
from compliance.columns.instruments import STANDARD
from compliance.instruments.services import instruments
from compliance.models import Instrument
from core.exchange.attachments import UPLOAD
from core.scope import current_viewer
from core.ui.fields import Upload
from core.writing import Batch
from formats import dcc
from formats.tables.schema import Column
from stations.models import Meter
from stations.services.lookups import require_keeper

Subject = Meter | Instrument

FILE = Column(
    "file",
    say("Digital Calibration Certificate"),
    Upload(".xml,application/xml,text/xml", UPLOAD.most),
    required=True,
    help=say("An XML file in PTB’s format, of at most 10 MiB."),
)


def require_right(subject: Subject) -> None:
    batch = Batch(current_viewer())
    if isinstance(subject, Meter):
        require_keeper(batch, subject)
    else:
        instruments.require_keeper(batch, subject)


def read_for(subject: Subject, data: bytes) -> Mapped:
    require_right(subject)
    try:
        certificate = dcc.read(data)
    except BadValue as error:
        raise Refused.because(error.message, FILE.name) from None
    if isinstance(subject, Meter):
        return as_control(certificate, subject.serial)
    standards = Instrument.objects.filter(kind=STANDARD).values_list("serial", flat=True)
    return as_test(certificate, subject.serial, subject.kind, list(standards))
