"""Benches, whereabouts and the stock as rows."""

from datetime import date
from typing import Any

from django.db.models import Case, CharField, F, Q, Value, When

from common.dates import add_years, today
from common.messages import say
from compliance.columns.stock import AT_BENCH, BENCHES, NOT_RECORDED, SCRAPPED, STOCK_STATE, WHEREABOUTS
from compliance.models import Bench, Whereabouts
from core.scope import current_viewer
from core.ui.rows import RowSource, same, text
from stations.columns import is_stand_in
from stations.models import Meter
from stations.queries import METER_ROWS

# A meter of which nothing was recorded for this long after its removal is no longer taken for a spare.
GONE_AFTER_YEARS = 5
LATE, GONE = "late", "gone"
STATES = STOCK_STATE.labels | {
    LATE: say("Late back from the bench"),
    NOT_RECORDED: say("Whereabouts not recorded"),
    GONE: say("Taken out long ago"),
}
_SUGGESTED = 500

BENCH_ROWS = RowSource(Bench, same("id", *BENCHES.by_name) | {"bench": "name"}, order=("name", "accredited_from", "id"))
WHEREABOUTS_ROWS = RowSource(
    Whereabouts,
    same("id", "meter_id", "author", *WHEREABOUTS.by_name) | {"serial": "meter__serial", "from": "since"},
    order=("-since", "-id"),
)


def _is_gone(day: date) -> Q:
    return Q(spare__last_seen__lt=add_years(day, -GONE_AFTER_YEARS))


def in_stock(day: date) -> Q:
    """Match the spares that are neither scrapped nor long gone."""
    return ~(Q(spare__state=SCRAPPED) | _is_gone(day))


def _is_spare() -> Q:
    """Match the viewer's meters that stand nowhere today, by the row that the assessment keeps for each of them."""
    dso = current_viewer().dso_id
    return Q(spare__isnull=False) & (Q() if dso is None else Q(keeper=dso))


def _state() -> dict[str, Any]:
    is_late = Q(spare__state=AT_BENCH, spare__whereabouts__expected_on__lt=today())
    exceptions = When(_is_gone(today()), then=Value(GONE)), When(is_late, then=Value(LATE))
    return {"state": Case(*exceptions, default=F("spare__state"), output_field=CharField())}


STOCK_ROWS = METER_ROWS.plus(
    meter_id="pk",
    dso_name=text("keeper__name"),
    state="state",
    **{name: f"spare__{name}" for name in ("in_doubt", "condition", "term_end", "series_term_end", "whereabouts_id")},
    **{name: text(f"spare__whereabouts__{name}") for name in ("bench", "location", "order_number")},
    expected_on="spare__whereabouts__expected_on",
).but(where=_is_spare, annotations=_state, reusable=True)
IN_STOCK_ROWS = STOCK_ROWS.but(where=lambda: _is_spare() & in_stock(today()), reusable=True)


def bench_names() -> list[str]:
    return list(Bench.objects.order_by("name").values_list("name", flat=True).distinct())


def spare_serials() -> dict[str, list[str]]:
    """Return the suggestions for a form's field `serial`."""
    spares = Meter.objects.filter(_is_spare(), in_stock(today())).order_by("-id").values_list("serial", flat=True)
    return {"serial": sorted(serial for serial in spares[:_SUGGESTED] if not is_stand_in(serial))}
