"""The rows of the pages and of the API."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from common.dates import add_months, today
from common.faults import BadValue
from common.gas_time import month_of, months_between
from common.messages import say
from core.parties.models import Party
from core.parties.queries import dso_filter_choices
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter
from formats.tables.months import iso_month, typed_month
from market.masterdata import columns
from market.masterdata.models import Activity, Connection, Declaration, Portfolio, Switch, Validity
from market.masterdata.queries.parties import by_register
from stations.models import Gos

_DAYS = same("first_day", "last_day")
_DSO = Filter("dso", say("DSO"), choices=dso_filter_choices)
_GOS, _SHIPPER = Filter("gos", columns.GOS.label), Filter("shipper", columns.SHIPPER.label)

VALIDITY_ROWS = RowSource(
    Validity,
    {"id": "id", "shipper": "shipper__gln", "shipper_name": "shipper__name"}
    | {"gos": text("gos__ean"), "gos_name": text("gos__name"), **_DAYS},
    order=("shipper__name", "gos__name", "-first_day", "id"),
)
VALIDITY_FILTERS = (_SHIPPER,)
VALIDITY_SEARCH = ("shipper", "shipper_name", "gos", "gos_name")

ACTIVITY_ROWS = RowSource(
    Activity,
    {"id": "id", "dso": "dso__code", "gos": "gos__ean", "gos_name": "gos__name", **_DAYS},
    order=("gos__name", "dso__code", "first_day", "id"),
)
ACTIVITY_FILTERS = (_DSO, _GOS)
ACTIVITY_SEARCH = ("dso", "gos", "gos_name")

CONNECTION_ROWS = RowSource(
    Connection,
    same("id", "access_point", "direction", "closed_from")
    | {"ean": "access_point__ean", "name": "access_point__name", "dso": "access_point__dso__code"},
    order=("access_point__ean", "id"),
)
CONNECTION_FILTERS = (_DSO, Filter.on(columns.DIRECTION))
CONNECTION_SEARCH = ("ean", "name")


def activity_rows() -> list[Row]:
    """List the periods that the TSO entered, and those that follow from the register, which have no id."""
    dso_id = current_viewer().dso_id
    dsos, rows = dict(Party.objects.values_list("pk", "code")), ACTIVITY_ROWS.rows()
    goses = {pk: {"gos": ean, "gos_name": name} for pk, ean, name in Gos._base_manager.values_list("pk", "ean", "name")}
    for (gos, dso), periods in (by_register(dso=dso_id) if dso_id else by_register()).items():
        for first, last in periods:
            days = {"first_day": None if first == date.min else first, "last_day": None if last == date.max else last}
            rows.append({"id": None, "dso": dsos[dso], **goses[gos], **days})
    return sorted(rows, key=lambda row: (row["gos_name"], row["dso"], row["first_day"] or date.min))


def _months() -> dict[str, str]:
    """Return the months that the filter offers, newest first."""
    declared = {
        month_of(today()),
        add_months(month_of(today()), 1),
        *Declaration.objects.values_list("month", flat=True).distinct(),
    }
    return {iso_month(month): iso_month(month) for month in reversed(months_between(min(declared), max(declared)))}


def month_asked(query: Mapping[str, Any]) -> date:
    """Return the month in `?month=`, or else the current one. The filter reports a month that cannot be read."""
    with suppress(BadValue):
        return typed_month(query.get("month", ""))
    return month_of(today())


_MONTH = Filter("month", say("Month"), choices=_months, parse=typed_month, applied=True)
_OF_A_MONTH = (
    *("month", "dso", "gos", "gos_name", "shipper", "shipper_name", "first_day", "last_day"),
    *("carried_from", "shipper_invalid_from"),
)
_BY_NAMES = ("gos", "gos_name", "shipper", "shipper_name")

# These two only name the fields: their rows are calculated.
PORTFOLIO_ROWS = RowSource(Portfolio, same(*_OF_A_MONTH, "segment", "yearly_volume"))
PORTFOLIO_FILTERS = (_MONTH, _DSO, _GOS, _SHIPPER, Filter.on(columns.SEGMENT))
PORTFOLIO_SEARCH = _BY_NAMES
SWITCH_ROWS = RowSource(Switch, same(*_OF_A_MONTH, "access_point", "ean", "name", "direction", "frequency"))
SWITCH_FILTERS = (_MONTH, _DSO, _GOS, _SHIPPER, Filter.on(columns.DIRECTION))
SWITCH_SEARCH = ("ean", "name", *_BY_NAMES)
