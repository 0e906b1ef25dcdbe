"""What has become of a series run. It is derived in the query, as both runs and checks can come and go."""

from enum import StrEnum
from typing import Any

from django.db.models import (
    BigIntegerField,
    Case,
    DateField,
    DateTimeField,
    Exists,
    ExpressionWrapper,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce, TruncDate

from common.dates import BELGIUM
from common.messages import Message, say
from compliance.models import Measurement, RunDecision, SeriesCheck
from compliance.models.signable import COUNTS
from metering.models import SeriesRun
from ui.cells import url


class State(StrEnum):
    OFFERED = "offered"
    CHANGED = "changed"
    RECORDED = "recorded"
    DISMISSED = "dismissed"


STATES: dict[str, Message] = {
    State.OFFERED: say("To confirm"),
    State.CHANGED: say("Changed since it was confirmed"),
    State.RECORDED: say("On record"),
    State.DISMISSED: say("Dismissed"),
}
PENDING = (State.OFFERED.value, State.CHANGED.value)


def on_lines(line_a: Any, line_b: Any) -> Q:
    return Q(line_a=line_a, line_b=line_b) | Q(line_a=line_b, line_b=line_a)


def decisions_on(line_a: Any, line_b: Any, start: Any, end: Any) -> QuerySet[RunDecision]:
    """Past the scope: they are of the station of a run that the caller has."""
    return RunDecision._base_manager.filter(on_lines(line_a, line_b), start__lt=end, end__gt=start).order_by("pk")


def _moment(name: str) -> ExpressionWrapper:
    return ExpressionWrapper(OuterRef(name), DateTimeField())


def _own_checks() -> QuerySet[SeriesCheck]:
    """Those of a run's lines on one of its days, unless their own times say that they were another run."""
    elsewhen = Measurement._base_manager.filter(
        Q(started_at__gte=OuterRef(OuterRef("end"))) | Q(ended_at__lte=OuterRef(OuterRef("start"))),
        series_check=OuterRef("pk"),
    )
    return (
        SeriesCheck._base_manager.filter(COUNTS, station=OuterRef("station"))
        # The day in UTC is never the later one, and SQLite finds it without calling back into Python.
        .filter(date__gte=Cast(_moment("start"), DateField()))
        .filter(date__range=[TruncDate(_moment(name), tzinfo=BELGIUM) for name in ("start", "end")])
        .filter(on_lines(OuterRef("line_a"), OuterRef("line_b")) | Q(line_a=None), ~Exists(elsewhen))
        .order_by("date", "pk")
    )


def outcome() -> dict[str, Any]:
    decisions = decisions_on(*map(OuterRef, ("line_a", "line_b", "start", "end")))
    confirmed = decisions.filter(series_check__voided=False)
    # What was dismissed as a DSO's account is offered again when the TSO's own files show it.
    dismissed = decisions.filter(series_check=None, by_tso__gte=OuterRef("by_tso"))
    as_seen = Q(volume_a=OuterRef("volume_a"), volume_b=OuterRef("volume_b"))
    corrected = Q(series_check__volume_a=OuterRef("volume_a"), series_check__volume_b=OuterRef("volume_b"))
    return {
        "series_check": Coalesce(
            confirmed.values("series_check")[:1], _own_checks().values("pk")[:1], output_field=BigIntegerField()
        ),
        "dismissal": Subquery(dismissed.values("pk")[:1]),
        "state": Case(
            When(Exists(dismissed), then=Value(State.DISMISSED.value)),
            When(Exists(confirmed.filter(as_seen | corrected)), then=Value(State.RECORDED.value)),
            When(Exists(confirmed), then=Value(State.CHANGED.value)),
            When(Exists(_own_checks()), then=Value(State.RECORDED.value)),
            default=Value(State.OFFERED.value),
        ),
    }


def runs_in_state(state: str) -> QuerySet[SeriesRun]:
    return SeriesRun.objects.alias(state=outcome()["state"]).filter(state=state)


def pending_runs(offered: int, changed: int) -> list[tuple[Message, str]]:
    """These numbers in words, each with its list."""
    both = (
        (offered, say("Series runs for the TSO to confirm: {number}", number=offered), State.OFFERED),
        (changed, say("Confirmed series runs that later data has changed: {number}", number=changed), State.CHANGED),
    )
    return [(text, f"{url('series-runs')}?state={state}") for number, text, state in both if number]
