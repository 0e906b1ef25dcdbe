from common.faults import Refused
from core.exchange.models import FileStatus
from core.exchange.reports import faults_of
from core.exchange.services import receive
from formats.tables.sources import InputFile


def load(source: InputFile) -> None:
    """Load a file, and raise its faults if it is not accepted."""
    file = receive(source, load=True)
    if file.status != FileStatus.LOADED:
        raise Refused(faults_of(file.report))
