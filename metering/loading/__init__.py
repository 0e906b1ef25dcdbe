"""The inbox's importer for every kind of metering file."""

from exchange.bulk import BulkImporter, Content
from exchange.importers import Options
from formats.readings.files import reader_for
from formats.tables.sources import Source
from metering import review
from metering.loading.content import MeteringFile
from metering.loading.links import links_of
from metering.loading.staging import unstage


def _read(source: Source, options: Options) -> Content:
    reader = reader_for(source)
    assert reader is not None, "The inbox reads only what the importer recognises."
    return MeteringFile(reader.read(source, options.decimal), source.name)


METERING_IMPORTER = BulkImporter(
    lambda source: reader_for(source) is not None, _read, unstage, review.catch_up, links_of
)
