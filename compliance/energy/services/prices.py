from common.messages import say
from common.types import Values
from compliance.energy.models import Price
from core.writing import Batch
from stations.services.lookups import picked

_TSO_ONLY = say("Only the TSO enters prices.")


def save_price(batch: Batch, price: Price | None, values: Values) -> Price:
    batch.require_tso(_TSO_ONLY)
    return batch.save(Price, price, picked(values, "month", "price"))


def delete_price(batch: Batch, price: Price) -> None:
    batch.require_tso(_TSO_ONLY)
    batch.delete(price)
