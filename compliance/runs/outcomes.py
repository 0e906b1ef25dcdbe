"""Stores what has become of each series run, in the transaction that changes a run, a check or a decision.

All of it runs unscoped, under the register's lock.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import transaction

from common.dates import day_of
from compliance.models import Measurement, RunDecision, RunOutcome, SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.models.signable import COUNTS
from compliance.rules.history import group
from compliance.runs.states import State
from core.database import advisory_lock, chunks, filter_in, snapshot
from core.edits import Edit
from core.models import REGISTER_LOCK
from core.scope import Viewer, unscoped
from core.ui.rows import Row
from metering.models import SeriesRun
from metering.review.changes import Changes
from stations.models import Station

_LINES, _VOLUMES = ("line_a", "line_b"), ("volume_a", "volume_b")
_RUN = ("id", "station", *_LINES, *_VOLUMES, "start", "end", "by_tso")
_CHECKED_VOLUMES = ("series_check__volume_a", "series_check__volume_b")


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    stations, checks = set[int](), set[int]()
    for edit in edits:
        match edit.instance:
            case SeriesCheck() | RunDecision() as row:
                stations.add(row.station_id)
                stations.update([edit.old["station"].pk] if "station" in edit.old else [])
            case Measurement() as row:
                checks.add(row.series_check_id)
    stations.update(filter_in(SeriesCheck.objects.values_list("station", flat=True), "pk", checks))
    rewrite(stations)


def rewrite(stations: Iterable[int]) -> None:
    for ids in chunks(filter(None, stations)):
        _changes(ids).write()


def rewrite_all() -> None:
    with transaction.atomic(), unscoped():
        advisory_lock(REGISTER_LOCK)
        rewrite(_stations_with_runs())


def differences() -> Iterator[str]:
    """Yield a sentence for each station with a stored outcome that differs from a fresh calculation."""
    with snapshot(), unscoped():
        wrong = {row["station_id"] for ids in chunks(_stations_with_runs()) for row in _changes(ids).rows}
        codes = filter_in(Station.objects.values_list("code", flat=True), "pk", wrong)
    for code in sorted(codes):
        yield f"Station {code}: the stored states of its series runs differ from a fresh calculation."


def _stations_with_runs() -> set[int]:
    return set(SeriesRun.objects.values_list("station", flat=True).distinct())


def _changes(stations: list[int]) -> Changes:
    if not (runs := list(SeriesRun.objects.filter(station__in=stations).values(*_RUN))):
        return Changes(RunOutcome)
    here = {"station__in": {run["station"] for run in runs}}
    counted = SeriesCheck.objects.filter(COUNTS & ~UNCONFIRMED, date_precision="day", **here)
    counted = counted.filter(date__gte=day_of(min(run["start"] for run in runs)))
    checks = group(counted.order_by("date", "pk").values("id", "station", *_LINES, "date"), lambda row: row["station"])
    measurements = Measurement.objects.filter(series_check__in=counted).values("series_check", "started_at", "ended_at")
    times: dict[int, Any] = {row["series_check"]: row for row in measurements}
    decided = RunDecision.objects.filter(**here).exclude(series_check__voided=True).order_by("pk")
    decisions = group(decided.values(*_RUN, "series_check", *_CHECKED_VOLUMES), lambda row: row["station"])
    fresh = (
        _outcome(
            run,
            [check["id"] for check in checks[run["station"]] if _is_check_of(run, check, times.get(check["id"]))],
            [decision for decision in decisions[run["station"]] if _is_decision_on(run, decision)],
        )
        for run in runs
    )
    return Changes.between(RunOutcome, RunOutcome.objects.filter(**here).values(), fresh, ("run_id",))


def _has_lines_of(run: Row, row: Row) -> bool:
    return {row[name] for name in _LINES} == {run[name] for name in _LINES}


def _is_check_of(run: Row, check: Row, times: Row | None) -> bool:
    """A check of a run's lines on one of its days is that run's, unless its own times say that it was another."""
    if not day_of(run["start"]) <= check["date"] <= day_of(run["end"]):
        return False
    started, ended = (times["started_at"], times["ended_at"]) if times else (None, None)
    if (started and started >= run["end"]) or (ended and ended <= run["start"]):
        return False
    return check["line_a"] is None or _has_lines_of(run, check)


def _is_decision_on(run: Row, decision: Row) -> bool:
    return _has_lines_of(run, decision) and decision["start"] < run["end"] and decision["end"] > run["start"]


def _agrees(run: Row, confirmation: Row) -> bool:
    """Tell whether the run has the volumes that were confirmed, or those that the check was corrected to."""
    volumes = [run[name] for name in _VOLUMES]
    return any([confirmation[name] for name in names] == volumes for names in (_VOLUMES, _CHECKED_VOLUMES))


def _outcome(run: Row, checks: list[int], decisions: list[Row]) -> Row:
    confirmations = [each for each in decisions if each["series_check"]]
    # What was dismissed as a DSO's account is offered again when the TSO's own files show it.
    dismissals = [each["id"] for each in decisions if not each["series_check"] and each["by_tso"] >= run["by_tso"]]
    on_record = [*(each["series_check"] for each in confirmations), *checks]
    if dismissals:
        state = State.DISMISSED
    elif not all(_agrees(run, each) for each in confirmations):
        state = State.CHANGED
    else:
        state = State.RECORDED if on_record else State.OFFERED
    return {
        "run_id": run["id"],
        "station_id": run["station"],
        "state": state.value,
        "series_check_id": next(iter(on_record), None),
        "dismissal_id": next(iter(dismissals), None),
    }
