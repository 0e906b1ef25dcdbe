"""Series runs as rows, each with what has become of it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import Count, F

from common.dates import day_of
from common.messages import Message, say
from compliance.models import RunDecision, RunOutcome, SeriesCheck
from compliance.rules import Outcome, Placement, deviation_percent, passes
from compliance.runs.states import PENDING, State
from core.database import filter_in
from core.ui.rows import Row, RowSource, same
from formats.readings import Status
from metering.models import SeriesRun
from stations.queries import AT_STATION, PLACEMENT_ROWS


def _complete(rows: list[Row]) -> None:
    if not rows:
        return
    by_line = defaultdict[int, list[Placement]](list)
    placements = _PLACEMENTS.tuples(_PLACEMENTS.model._base_manager.all())  # the runs are in the viewer's scope already
    for each in _PLACEMENTS.named(
        filter_in(placements, "line", {row[f"line_{side}_id"] for row in rows for side in "ab"})
    ):
        by_line[each["line_id"]].append(Placement("", "", each["serial"], each["installed_on"], each["removed_on"]))
    decisions = RunDecision._base_manager.values("id", "reason", "volume_a", "volume_b")
    dismissals = {each["id"]: each for each in filter_in(decisions, "pk", {row["dismissal"] for row in rows} - {None})}
    for row in rows:
        volumes, dismissal = (row["volume_a"], row["volume_b"]), dismissals.get(row["dismissal"])
        row |= {"date": day_of(row["start"]), "hours": (row["end"] - row["start"]) // timedelta(hours=1)}
        row |= {"deviation_percent": None, "verdict": "", "reason": dismissal["reason"] if dismissal else ""}
        if min(volumes) > 0:
            verdict = Outcome.PASS if passes(*volumes) else Outcome.FAIL
            row |= {"deviation_percent": deviation_percent(*volumes), "verdict": verdict.value}
        meters = {side: _serials(by_line[row[f"line_{side}_id"]], row["date"], row["end"]) for side in "ab"}
        row |= {f"serial_{side}": own[0] if len(own) == 1 else "" for side, own in meters.items()}
        row["remarks"] = [
            *_about_data(row),
            *(each for side, own in meters.items() for each in _about_meters(row[f"line_{side}"], own)),
            *_about_decision(row, dismissal),
        ]


def _serials(placements: list[Placement], first: date, end: datetime) -> list[str]:
    last = day_of(end - timedelta(seconds=1))
    return sorted({each.serial for each in placements if each.start <= last and first <= each.latest_end})


def _about_data(run: Row) -> Iterator[Message]:
    if run["validation"] < Status.VALIDATED:
        yield say("The data is not validated yet.")
    if not run["by_tso"]:
        yield say("The data came in a DSO’s file.")
    if not run["verdict"]:
        yield say("A meter counted no gas, so there is no verdict.")


def _about_meters(line: str, serials: list[str]) -> Iterator[Message]:
    if not serials:
        yield say("The register has no meter on line {line} for this run.", line=line)
    elif len(serials) > 1:
        yield say(
            "The meter on line {line} was swapped around this run: {serials}.", line=line, serials=", ".join(serials)
        )


def _about_decision(run: Row, dismissal: Row | None) -> Iterator[Message]:
    if run["state"] == State.CHANGED:
        yield say(
            "Later data changed this run after it was confirmed: it now gives {first} and {second} m³(n). Correct or "
            "void the check, or dismiss the change.",
            first=run["volume_a"],
            second=run["volume_b"],
        )
    if run["series_check"] and run["verdict"] not in ("", run["recorded_verdict"]):
        yield say(
            "In the hourly data the meters are {deviation}% apart, which is not the verdict on record.",
            deviation=run["deviation_percent"],
        )
    if dismissal and any(dismissal[name] != run[name] for name in ("volume_a", "volume_b")):
        yield say("Later data changed this run after it was dismissed.")


_PLACEMENTS = PLACEMENT_ROWS.only("serial", "installed_on", "removed_on").plus(line_id="line")
RUN_ROWS = RowSource(
    SeriesRun,
    AT_STATION
    | same("id", "start", "end", "line_a_id", "line_b_id", "volume_a", "volume_b", "by_tso")
    | same("state", "series_check")
    | {"dismissal": "outcome__dismissal", "recorded_verdict": "outcome__series_check__verdict"}
    | {"line_a": "line_a__name", "line_b": "line_b__name", "validation": "status"},
    order=("-start", "-id"),
    finish=_complete,
    annotations=lambda: {name: F(f"outcome__{name}") for name in ("state", "series_check")},
    reusable=True,
)


def count_pending() -> tuple[int, int]:
    """Count the runs that are offered, and those that changed after they were confirmed."""
    counts = dict(RunOutcome.objects.filter(state__in=PENDING).values_list("state").annotate(Count("pk")))
    return counts.get(State.OFFERED, 0), counts.get(State.CHANGED, 0)


def remarks_on(check: SeriesCheck) -> list[Message]:
    """Return remarks on what the hourly data now says about a check that is not voided."""
    about = RUN_ROWS.rows(station=check.station_id, series_check=check.pk)
    if about or not RunDecision.objects.filter(series_check=check).exists():
        return list(dict.fromkeys(remark for run in about for remark in run["remarks"]))
    return [say("This check was confirmed from the hourly data. Later data no longer shows that run.")]
