"""Reads the reference data and the messages."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from accounts.helpdesk.queries import working_days
from common.dates import today
from common.faults import BadValue, Refused
from common.messages import say
from core.parties.columns import TSO
from core.parties.models import Party
from core.parties.queries import dso_filter_choices
from core.reuse import once_per_request
from core.scope import unscoped
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from formats.tables.months import iso_month, typed_month
from market.reconciliation.models import (
    AcceptedRnInfo,
    GasPrice,
    IssuedRsInfo,
    LateAdmission,
    MeasurementCorrection,
    NetworkPoint,
)
from market.reconciliation.rules import rsinfo
from market.reconciliation.rules.calendar import DutchCalendar, window


def _months_as_text(rows: list[Row]) -> None:
    for row in rows:
        row["month"] = iso_month(row["month"])


def _finish_rsinfo(rows: list[Row]) -> None:
    for row in rows:
        row["message_id"] = rsinfo.message_id(row["month"], row["shipper"])
    _months_as_text(rows)


_OF_POINT = {"network_point": "point__ean", "name": "point__name", "dso": "point__dso__code"}
POINT_ROWS = RowSource(
    NetworkPoint,
    same("id", "name", "active_from", "active_until") | {"network_point": "ean", "dso": "dso__code"},
    order=("name", "ean"),
)
PRICE_ROWS = RowSource(GasPrice, same("id", "month", "price"), ("-month",), _months_as_text)
CORRECTION_ROWS = RowSource(
    MeasurementCorrection, same("id", "month", "reason") | _OF_POINT, ("-month", "point__ean"), _months_as_text
)
ADMISSION_ROWS = RowSource(
    LateAdmission, same("id", "month", "reason") | {"dso": "dso__code"}, ("-month", "id"), _months_as_text
)
RNINFO_ROWS = RowSource(
    AcceptedRnInfo,
    same("id", "month", "message_id", "accepted_at") | _OF_POINT,
    ("-month", "point__ean"),
    _months_as_text,
)
RSINFO_ROWS = RowSource(
    IssuedRsInfo,
    same("id", "month", "return_code", "message") | {"shipper": "shipper__gln", "made_at": "message__at"},
    ("-month", "shipper__gln"),
    _finish_rsinfo,
)

BY_MONTH = Filter("month", say("Month"), parse=typed_month)
BY_DSO = Filter("dso", say("DSO"), choices=dso_filter_choices)
BY_POINT = Filter("network_point", say("Network point"))


@once_per_request
def calendar() -> DutchCalendar:
    return DutchCalendar(working_days().closing_days)


def month_in(query: Mapping[str, object]) -> date:
    """Return the month in `?month=`, or else the one whose deadline comes next."""
    try:
        return typed_month(str(text)) if (text := query.get("month")) else calendar().open_month(today())
    except BadValue as error:
        raise Refused.because(error.message, "month") from None


def address_of(party: Party) -> str:
    return party.gln or party.code


def tso_address() -> str:
    return address_of(Party.objects.get(role=TSO))


def prices(month: date) -> dict[date, Decimal]:
    return dict(GasPrice.objects.filter(month__in=window(month)).values_list("month", "price"))


@once_per_request
def settled_months() -> set[date]:
    """Return the months whose RSINFO has gone out. It is unscoped, because a DSO may know that."""
    with unscoped():
        return set(IssuedRsInfo.objects.values_list("month", flat=True).distinct())
