"""Refuses an INFEED-GCV with corrected values that the portal itself has sent, under whatever name it comes back."""

import hashlib

from common.faults import Fault, Place
from common.messages import say
from core.exchange.importers import BulkImporter, Content, Options
from formats.mia.subjects import subject_in
from formats.readings import Readings
from formats.tables.sources import InputFile
from market.allocation.outgoing.infeed import CORRECTED
from market.models import MarketMessage
from metering.loading.content import MeteringFile


def _is_ours(source: InputFile) -> bool:
    sent = MarketMessage._base_manager.filter(type="INFEED-GCV", is_outgoing=True, name__endswith=f"{CORRECTED}.txt")
    return subject_in(source) == "INFEED-GCV" and sent.filter(sha256=hashlib.sha256(source.data).hexdigest()).exists()


def _refuse(source: InputFile, options: Options) -> Content:
    message = say(
        "The portal has sent this message with corrected values. Loaded as measured, they would be corrected twice."
    )
    faults = [Fault(message, Place(source.name))]
    return MeteringFile(Readings("mia/INFEED-GCV", faults=faults, refused=True), source.name)


IMPORTER = BulkImporter(recognises=_is_ours, read=_refuse)
