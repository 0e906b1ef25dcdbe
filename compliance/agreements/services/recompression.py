"""Writes to a station's recompression installation and its documents (annex 8), by either party's engineers."""

from common.dates import today
from common.faults import Refused
from common.messages import say
from common.types import Values
from compliance.agreements.models import Recompression, RecompressionDocument
from core.exchange.attachments import store_on_commit, validate_attachment
from core.writing import Batch
from formats.tables.sources import InputFile
from stations.services.lookups import picked, station_for


def save_installation(batch: Batch, installation: Recompression | None, values: Values) -> Recompression:
    station = station_for(batch, installation, values)
    return batch.save(
        Recompression, installation, {"station": station} | picked(values, "in_service_on", "description")
    )


def remove_installation(batch: Batch, installation: Recompression) -> None:
    batch.require_writer()
    batch.check(lambda: _require_no_documents(installation))
    batch.delete(installation)


def _require_no_documents(installation: Recompression) -> None:
    if installation.documents.exists():
        raise Refused.because(say("Delete its documents first."))


def attach(batch: Batch, installation: Recompression, file: InputFile) -> RecompressionDocument:
    batch.require_writer()
    about = validate_attachment(file, ())
    batch.rely_on(installation)
    batch.check(lambda: validate_attachment(file, list(installation.documents.values_list("sha256", flat=True))))
    store_on_commit(batch, file)
    return batch.save(RecompressionDocument, None, {"installation": installation, "added_on": today()} | about)


def remove_document(batch: Batch, document: RecompressionDocument) -> None:
    batch.require_writer()
    batch.delete(document)
