"""Ways to take a month through the portal."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile

from common.gas_time import months_between
from core.exchange import originals
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market.models import MarketMessage
from market.reconciliation.files.documents import rninfo_document
from market.reconciliation.models import GasPrice
from market.reconciliation.rules.calendar import window
from market.reconciliation.services import reference_data
from tests import world
from tests.market.reconciliation.cases import AUGUST, JUNE, ONE, SUPPLIER, TWO, prices
from tests.market.switching import participant


def set_up(points):
    """`points` has the DSO of each. Every price is 0.01, from June's window up to August."""
    participant("shipper", ONE, "Shipper One")
    participant("shipper", TWO, "Shipper Two")
    participant("supplier", SUPPLIER, "Supplier One")
    with unscoped():
        batch = Batch(SYSTEM)
        for ean, dso in points.items():
            reference_data.save_point(
                batch, None, {"network_point": ean, "name": f"{dso.title()} {ean[-2:]}", "dso": dso}
            )
        for month in () if GasPrice.objects.exists() else months_between(window(JUNE)[0], AUGUST):
            reference_data.save_price(batch, None, {"month": month, "price": prices(month)[month]})
        batch.commit()


def send(dso, message):
    return world.api(dso).post("/api/v1/market/rninfo/", rninfo_document(message), format="json")


def upload(party, name, text):
    file = SimpleUploadedFile(name, text if isinstance(text, bytes) else text.encode())
    return world.api(party).post("/api/v1/files/", {"file": file}, format="multipart")


def sent(type, **lookups):
    """The messages in each file that went out."""
    with unscoped():
        files = MarketMessage.objects.filter(is_outgoing=True, type=type, **lookups).order_by("pk")
        return [json.loads(originals.read(each.sha256))[type.lower()] for each in files]
