"""The inbox's importer for every kind of metering file. It refuses the market files that no other importer takes."""

from common.faults import Fault, Place
from common.messages import say
from core.exchange import importers
from core.exchange.bulk import BulkImporter, Content
from formats.readings import Readings
from formats.readings.files import Inspector, format_of
from formats.tables.sources import InputFile
from metering import review
from metering.loading.content import MeteringFile
from metering.loading.links import links_of
from metering.loading.staging import unstage


def _recognises(source: InputFile) -> bool:
    reader = format_of(source)
    if isinstance(reader, Inspector):
        return importers.importer_for(source).recognises is None
    return reader is not None


def _read(source: InputFile, options: importers.Options) -> Content:
    reader = format_of(source)
    assert reader is not None, "The inbox reads only what the importer recognises."
    if isinstance(reader, Inspector):
        return MeteringFile(_refusal(reader.type_of(source) or "", source.name), source.name)
    return MeteringFile(reader.read(source, options.decimal), source.name)


def _refusal(kind: str, name: str) -> Readings:
    message = say(
        "A file of the type {type} holds no metering data, and no market process that is switched on takes it.",
        type=kind,
    )
    return Readings(kind, faults=[Fault(message, Place(name))], refused=True)


METERING_IMPORTER = BulkImporter(_recognises, _read, unstage, review.catch_up, links_of)
