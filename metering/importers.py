"""The importer for metering files, and the one that refuses the other files of the market."""

from common.faults import Fault, Place
from common.messages import say
from core.exchange.importers import BulkImporter, Content, Options
from formats.readings import Readings
from formats.readings.files import Inspector, Reader, format_of
from formats.tables.sources import InputFile
from metering import review
from metering.loading.content import MeteringFile
from metering.loading.links import instead_of_undo, links_of
from metering.loading.staging import unstage


def _read(source: InputFile, options: Options) -> Content:
    reader = format_of(source)
    assert isinstance(reader, Reader), "The inbox reads only what the importer recognises."
    return MeteringFile(reader.read(source, options.decimal), source.name)


def _refuse(source: InputFile, options: Options) -> Content:
    inspector = format_of(source)
    assert isinstance(inspector, Inspector), "The inbox reads only what the importer recognises."
    file_type = inspector.type_of(source) or ""
    message = say(
        "A file of the type {type} holds no metering data, and no market process that is switched on takes it.",
        type=file_type,
    )
    return MeteringFile(Readings(file_type, faults=[Fault(message, Place(source.name))], refused=True), source.name)


METERING_IMPORTER = BulkImporter(
    recognises=lambda source: isinstance(format_of(source), Reader),
    read=_read,
    unstage=unstage,
    follow_up=review.catch_up,
    links=links_of,
    instead_of_undo=instead_of_undo,
)
NOT_METERING_IMPORTER = BulkImporter(recognises=lambda source: isinstance(format_of(source), Inspector), read=_refuse)
