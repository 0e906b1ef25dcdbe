"""Confirming and dismissing the series runs of the hourly data."""

from typing import Any

from common.dates import BELGIUM
from common.faults import Refused, Stale
from common.messages import say
from compliance.models import RunDecision, SeriesCheck
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING, State
from compliance.services.rights import TSO_ONLY
from compliance.services.series_checks import save_series_check
from core.models import REGISTER_LOCK
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import Batch
from stations.models import Line

_SEEN = ("start", "end", "volume_a", "volume_b", "by_tso")


def as_check(run: Row) -> dict[str, Any]:
    """Return the values of the series check that a run offers."""
    reference = say("Run of {time}", time=f"{run['start'].astimezone(BELGIUM):%Y-%m-%d %H:%M}")
    return {
        **{name: run[name] for name in ("station", "date")},
        **{f"{name}_{side}": run[f"{name}_{side}"] for name in ("line", "volume") for side in "ab"},
        "reference": get_translator()(reference),
        "started_at": run["start"],
        "ended_at": run["end"],
    }


def confirm_run(batch: Batch, run: Row, values: dict[str, Any]) -> SeriesCheck:
    """Record a run as a series check. `values` override those of `as_check`, except the station and the lines."""
    _lock_for_decision(batch, run, State.OFFERED)
    offered = as_check(run)
    given = offered | values | {name: offered[name] for name in ("station", "line_a", "line_b")}
    for name in ("volume_a", "volume_b"):
        if given[name] is not None and given[name] <= 0:
            raise Refused.because(say("A meter counted no gas, so there is no verdict."), name)
    check = save_series_check(batch, None, given)
    _record(batch, run, series_check=check)
    return check


def dismiss_run(batch: Batch, run: Row, reason: str) -> None:
    """Dismiss an offered run, or the change that later data made to a confirmed one. Its check stays as it is."""
    _lock_for_decision(batch, run, *PENDING)
    if not reason:
        raise Refused.because(say("Say why this run is dismissed."), "reason")
    _record(batch, run, reason=reason)


def restore_run(batch: Batch, run: Row) -> None:
    """Undo a run's dismissal."""
    _lock_for_decision(batch, run, State.DISMISSED)
    lines = run["line_a_id"], run["line_b_id"]
    overlapping = RunDecision.objects.filter(
        line_a__in=lines, line_b__in=lines, start__lt=run["end"], end__gt=run["start"]
    )
    for each in overlapping.filter(series_check=None).order_by("pk"):
        batch.delete(each)


def _lock_for_decision(batch: Batch, run: Row, *states: str) -> None:
    """Lock the register, and refuse unless the run is still as it was read and in one of these states."""
    batch.require_tso(TSO_ONLY)
    batch.lock(REGISTER_LOCK)
    now = RUN_ROWS.rows(line_a=run["line_a_id"], line_b=run["line_b_id"], **{name: run[name] for name in _SEEN})
    if not now:
        raise Stale.because(say("New data has changed this run. Open it again."))
    if now[0]["state"] not in states:
        raise Stale.because(_NOT_NOW[now[0]["state"]])


_ON_RECORD = say("This run has a check on record already.")
_NOT_NOW = {
    State.OFFERED: say("This run is not dismissed."),
    State.CHANGED: _ON_RECORD,
    State.RECORDED: _ON_RECORD,
    State.DISMISSED: say("This run has been dismissed."),
}


def _record(batch: Batch, run: Row, **decision: Any) -> None:
    line_a, line_b = (Line.objects.select_related("station").get(pk=run[f"line_{side}_id"]) for side in "ab")
    where = {"station": line_a.station, "line_a": line_a, "line_b": line_b}
    batch.save(RunDecision, None, where | {name: run[name] for name in _SEEN} | decision)
