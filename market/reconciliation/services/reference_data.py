"""Saves what the TSO enters: network points, gas prices, measurement corrections and late admissions."""

from datetime import date
from functools import partial

from common.dates import require_in_order
from common.faults import Refused
from common.messages import say
from common.types import Values
from core.models import Tracked
from core.parties.services import find_dso
from core.writing import Batch
from formats.tables.months import iso_month
from market.processes import Process
from market.reconciliation import queries
from market.reconciliation.models import AcceptedRnInfo, GasPrice, LateAdmission, MeasurementCorrection, NetworkPoint
from market.reconciliation.rules.calendar import window
from market.services import require_tso


def save_point(batch: Batch, point: NetworkPoint | None, values: Values) -> NetworkPoint:
    require_tso(batch, Process.RECONCILIATION)
    fields = {"ean" if name == "network_point" else name: value for name, value in values.items()}
    if "dso" in fields:
        fields["dso"] = find_dso(batch, fields["dso"])
    first, last = (fields.get(name, getattr(point, name, None)) for name in ("active_from", "active_until"))
    require_in_order(first, last, "active_until")
    if point and (fixed := batch.differing(point, fields) & {"ean", "dso"}):
        batch.check(partial(_require_no_messages, point, "dso" if "dso" in fixed else "network_point"))
    return batch.save(NetworkPoint, point, fields)


def save_price(batch: Batch, price: GasPrice | None, values: Values) -> GasPrice:
    require_tso(batch, Process.RECONCILIATION)
    if price and batch.differing(price, dict(values)):
        batch.check(partial(_require_not_sent, price.month))
    return batch.save(GasPrice, price, dict(values))


def save_correction(batch: Batch, correction: MeasurementCorrection | None, values: Values) -> MeasurementCorrection:
    require_tso(batch, Process.RECONCILIATION)
    fields = dict(values)
    if ean := fields.pop("network_point", None):
        fields["point"] = batch.find(NetworkPoint, ean, NetworkPoint.objects.filter(ean=ean).first)
        if fields["point"] is None:
            raise Refused.because(say("“{value}” is not a network point.", value=ean), "network_point")
        batch.rely_on(fields["point"])
    return batch.save(MeasurementCorrection, correction, fields)


def save_admission(batch: Batch, admission: LateAdmission | None, values: Values) -> LateAdmission:
    require_tso(batch, Process.RECONCILIATION)
    fields = dict(values)
    if "dso" in fields:
        fields["dso"] = find_dso(batch, fields["dso"])
    return batch.save(LateAdmission, admission, fields)


def remove(batch: Batch, row: Tracked) -> None:
    require_tso(batch, Process.RECONCILIATION)
    if isinstance(row, GasPrice):
        batch.check(partial(_require_not_sent, row.month))
    if isinstance(row, NetworkPoint):
        batch.check(partial(_require_no_messages, row, ""))
        batch.check(partial(_require_no_corrections, row))
    batch.delete(row)


def _require_no_corrections(point: NetworkPoint) -> None:
    if MeasurementCorrection.objects.filter(point=point).exists():
        raise Refused.because(say("Delete its measurement corrections first."))


def _require_no_messages(point: NetworkPoint, column: str) -> None:
    if AcceptedRnInfo.objects.filter(point=point).exists():
        raise Refused.because(say("Messages refer to this. End this network point, and add another."), column)


def _require_not_sent(month: date) -> None:
    """Refuse to change a price that was sent: shippers would answer 58G, and `verify` would find a difference."""
    if sent := [each for each in queries.settled_months() if month in window(each)]:
        text = say("This price went out in the RSINFO for {month}, and cannot change.", month=iso_month(min(sent)))
        raise Refused.because(text, "price")
