"""Matches the meters that are due by the end of next year against the spares that fit."""

from datetime import date
from operator import itemgetter

from django.db.models import Q

from common.dates import add_years
from common.messages import Message, joined, listed, say
from common.text import fold
from compliance.columns.stock import AT_BENCH, READY
from compliance.queries import DUE_ROWS
from compliance.rules import ObligationKind
from compliance.rules.history import group
from compliance.stock import fit
from compliance.stock.queries import STOCK_ROWS, in_stock
from core.parties.queries import BY_DSO
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.models import Placement
from stations.models.meters import standing_on
from stations.queries import AT_STATION, METER_TABLE_ROWS

COVERED, PLANNED, SHORT, UNKNOWN = "covered", "planned", "short", "unknown"
OUTCOMES = {
    COVERED: say("A spare fits"),
    PLANNED: say("Planned"),
    SHORT: say("No spare"),
    UNKNOWN: say("Size not known"),
}
FILTERS = (Filter("outcome", say("Result"), choices=OUTCOMES), BY_DSO)
SEARCH = ("station__search_text", "serial", "size", "spare")

_DUE = DUE_ROWS.only(*AT_STATION, "meter_id", "serial", "line", "kind", "due").plus(
    dso_id="station__current_dso", series="station__current_series", station__search_text="station__search_text"
)
_TERMS = _DUE.only("station", "meter_id", "serial", "line", "due").but(
    where=lambda: Q(kind=ObligationKind.METER_CONTROL)
)
_STANDING = (
    METER_TABLE_ROWS.only("meter_id", "removed_on", "pulse_value", *fit.COMPARED).plus(placement_id="id").but(order=())
)
_SPARES = STOCK_ROWS.but(order=())
_USABLE = (READY, AT_BENCH)
_COMING = METER_TABLE_ROWS.only("station", "line", "meter_id", "serial", "installed_on")


def needs(day: date) -> list[Row]:
    """Return a row for each such meter, the earliest first. A spare is given to one meter only."""
    rows = _meters_due(date(day.year + 1, 12, 31), day)
    coming = group(_COMING.rows(installed_on__gt=day), itemgetter("station", "line"))
    for row in rows:
        if row["removed_on"] and (own := coming[row["station"], row["line"]]):
            row |= _planned(row, min(own, key=itemgetter("installed_on")))
    _give_spares([row for row in rows if "outcome" not in row], day)
    return rows


def _planned(meter: Row, successor: Row) -> Row:
    remark = say("Planned on {date}.", date=successor["installed_on"])
    if meter["removed_on"] > meter["due"]:
        remark = say("Planned on {date}, which is after the due date.", date=successor["installed_on"])
    return {"outcome": PLANNED, "spare": successor["serial"], "spare_id": successor["meter_id"], "remark": remark}


def _give_spares(rows: list[Row], day: date) -> None:
    # The TSO may have planned a DSO's spare for another DSO's station.
    taken = Placement._base_manager.filter(installed_on__gt=day).values("meter")
    spares = _SPARES.rows(in_stock(day) & ~Q(pk__in=taken), spare__state__in=_USABLE, state__in=_USABLE)
    # A DSO's own spares go first, which leaves the TSO's for those who have none.
    by_size = group(
        sorted(spares, key=lambda row: (not row["dso_id"], row["state"] != READY, row["serial"])),
        lambda row: fold(row["size"]),
    )
    candidates = [
        [spare["id"] for spare in by_size[fold(row["size"])] if _can_replace(spare, row, day)]
        if fit.can_be_matched(row)
        else []
        for row in rows
    ]
    by_id, given = {spare["id"]: spare for spare in spares}, fit.share_out(candidates)
    for position, row in enumerate(rows):
        spare = by_id.get(given.get(position))
        row |= {
            "outcome": COVERED if spare else SHORT if fit.can_be_matched(row) else UNKNOWN,
            "spare": spare["serial"] if spare else "",
            "spare_id": spare["id"] if spare else None,
            "remark": joined(_remarks(row, spare, bool(candidates[position]))),
        }


def _meters_due(until: date, day: date) -> list[Row]:
    """Return the first obligation of each meter. A station's own control falls to the meter whose term ends first."""
    due = _DUE.rows(due__lte=until, kind__in=[kind for kind in ObligationKind if kind != ObligationKind.SERIES_CHECK])
    codes = {row["station"] for row in due if row["kind"] == ObligationKind.STATION_CONTROL}
    terms = _TERMS.rows_in("station__code", codes)
    first_to_end = {row["station"]: row for row in sorted(terms, key=itemgetter("due"), reverse=True)}
    by_meter: dict[int, Row] = {}
    for row in due:
        if meter := (row if row["meter_id"] else first_to_end.get(row["station"])):
            by_meter.setdefault(meter["meter_id"], row | {name: meter[name] for name in ("meter_id", "serial", "line")})
    placements = _STANDING.but(where=lambda: standing_on(day)).rows_in("meter", by_meter)
    standing = {row["meter_id"]: row for row in placements}
    return [standing[meter] | row for meter, row in by_meter.items() if meter in standing]


def _can_replace(spare: Row, meter: Row, day: date) -> bool:
    needed_on = max(meter["due"], day)
    if spare["dso_id"] not in (None, meter["dso_id"]) or fit.differences(meter, spare):
        return False
    if spare["state"] == AT_BENCH:  # it comes back with a new term
        return bool(spare["expected_on"] and spare["expected_on"] <= needed_on)
    term_end = spare["series_term_end" if meter["series"] else "term_end"]
    return not spare["in_doubt"] and term_end is not None and term_end > add_years(needed_on, 1)


def _remarks(meter: Row, spare: Row | None, had_candidates: bool) -> list[Message]:
    if spare is None:
        return [say("Those that fit are needed earlier elsewhere.")] if had_candidates else []
    remarks = [say("Expected back on {date}.", date=spare["expected_on"])] if spare["state"] == AT_BENCH else []
    if None not in (meter["pulse_value"], spare["pulse_value"]) and meter["pulse_value"] != spare["pulse_value"]:
        remarks.append(say("Set the converter to its pulse value, {value}.", value=spare["pulse_value"]))
    if unknown := fit.not_compared(meter, spare):
        remarks.append(say("Not compared: {names}.", names=listed(unknown)))
    return remarks
