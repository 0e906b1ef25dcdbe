"""Builds the stored rows of the meters that stand on no line: their condition, and where they are."""

from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from common.messages import Message, say
from common.rough_dates import earliest
from compliance.assessments.fleet import Fleet
from compliance.columns.stock import AWAITING_SHIPMENT, NOT_RECORDED, READY
from compliance.rules import Placement, reasons
from compliance.rules.doubt import Failure, open_failures
from compliance.rules.history import History, group
from compliance.rules.terms import is_counted_bench_work, term_of
from core.ui.rows import Row


def spare_rows(fleet: Fleet) -> Iterator[Row]:
    history, failures = fleet.history, open_failures(fleet.history)
    entries = group(fleet.tables["whereabouts"], itemgetter("serial"))
    for meter in fleet.tables["meters"]:
        if (serial := meter["serial"]) in fleet.standing:
            continue
        last = history.placements_of[serial][-1] if history.placements_of[serial] else None
        since_it_left = (each for each in entries[serial] if not last or each["from"] >= last.end)
        entry = max(since_it_left, key=itemgetter("from", "id"), default=None)
        days = [last.end, *(each.date for each in history.controls_of[serial])] if last and not entry else []
        yield {
            "meter_id": meter["id"],
            "in_doubt": serial in failures,
            "condition": _condition(history, serial, failures.get(serial)),
            "whereabouts_id": entry["id"] if entry else None,
            "state": entry["state"] if entry else _assumed_state(history, serial, last, serial in failures),
            "last_seen": earliest(max(days)) if days else None,
            "term_end": _term_end(history, serial, series=False),
            "series_term_end": _term_end(history, serial, series=True),
        }


def _condition(history: History, serial: str, failures: list[Failure] | None) -> Message:
    if failures:
        return say("Meter {event}.", event=reasons.failure(failures[0]))
    if term := term_of(history, serial, True, history.as_of):
        return say("Meter {event}.", event=reasons.event(term))
    if history.placements_of[serial]:
        return say("The start of its term is not known.")
    return say("New: its term starts when it is placed.")


def _assumed_state(history: History, serial: str, last: Placement | None, in_doubt: bool) -> str:
    if in_doubt:
        return AWAITING_SHIPMENT
    controls = history.controls_of[serial]
    is_fit = not last or any(is_counted_bench_work(history, each) and each.date >= last.end for each in controls)
    return READY if is_fit else NOT_RECORDED


def _term_end(history: History, serial: str, series: bool) -> date | None:
    if term := term_of(history, serial, series, history.as_of):
        return earliest(term.end)
    return None if history.placements_of[serial] else date.max
