"""Query expressions for the state of a series run. It is not stored, as both runs and checks can come and go."""

from enum import StrEnum
from typing import Any

from django.db.models import (
    BigIntegerField,
    Case,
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
from django.db.models.functions import Coalesce, TruncDate

from common.dates import BELGIUM
from common.messages import Message, say
from compliance.models import Measurement, RunDecision, SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.models.signable import COUNTS
from core.ui.cells import url


class State(StrEnum):
    OFFERED = "offered"
    CHANGED = "changed"
    RECORDED = "recorded"
    DISMISSED = "dismissed"


STATES: dict[str, Message] = {
    State.OFFERED: say("Waiting"),
    State.CHANGED: say("Changed since it was confirmed"),
    State.RECORDED: say("On record"),
    State.DISMISSED: say("Dismissed"),
}
PENDING = (State.OFFERED.value, State.CHANGED.value)


def on_lines(line_a: Any, line_b: Any) -> Q:
    return Q(line_a=line_a, line_b=line_b) | Q(line_a=line_b, line_b=line_a)


def decisions_on(line_a: Any, line_b: Any, start: Any, end: Any) -> QuerySet[RunDecision]:
    """Return the decisions that overlap a run. It is unscoped, as the caller already sees the run's station."""
    return RunDecision._base_manager.filter(on_lines(line_a, line_b), start__lt=end, end__gt=start).order_by("pk")


class _BelgianDay(TruncDate):
    """The Belgian date of a time in the outer query."""

    def __init__(self, name: str) -> None:
        super().__init__(ExpressionWrapper(OuterRef(name), DateTimeField()), tzinfo=BELGIUM)

    def as_sqlite(self, compiler: Any, connection: Any, **options: Any) -> Any:
        """Skip SQLite's slow time zone callback into Python before 22:00 UTC, when the Belgian date is the UTC date."""
        (moment, given), (slow, others) = compiler.compile(self.lhs), self.as_sql(compiler, connection, **options)
        sql = f"CASE WHEN substr({moment}, 12, 2) < '22' THEN substr({moment}, 1, 10) ELSE {slow} END"
        return sql, (*given, *given, *others)


_AT_ANOTHER_TIME = Measurement._base_manager.filter(
    Q(started_at__gte=OuterRef(OuterRef("end"))) | Q(ended_at__lte=OuterRef(OuterRef("start"))),
    series_check=OuterRef("pk"),
)
# The checks of a run's lines on one of its days, unless their own times say that they were another run.
_CHECKS = SeriesCheck._base_manager.filter(
    COUNTS & ~UNCONFIRMED,
    on_lines(OuterRef("line_a"), OuterRef("line_b")) | Q(line_a=None),
    ~Exists(_AT_ANOTHER_TIME),
    station=OuterRef("station"),
    date_precision="day",
    date__gte=_BelgianDay("start"),
    date__lte=_BelgianDay("end"),
).order_by("date", "pk")

_DECISIONS = decisions_on(*map(OuterRef, ("line_a", "line_b", "start", "end"))).filter(station=OuterRef("station"))
_CONFIRMATIONS = _DECISIONS.filter(series_check__voided=False)
# What was dismissed as a DSO's account is offered again when the TSO's own files show it.
_DISMISSALS = _DECISIONS.filter(series_check=None, by_tso__gte=OuterRef("by_tso"))
_AGREES = Q(volume_a=OuterRef("volume_a"), volume_b=OuterRef("volume_b")) | Q(
    series_check__volume_a=OuterRef("volume_a"), series_check__volume_b=OuterRef("volume_b")
)

# Every run is tested for the dashboard, so the condition that most of them fail comes first.
IS_OFFERED = Q(~Exists(_CHECKS), ~Exists(_CONFIRMATIONS), ~Exists(_DISMISSALS))
IS_CHANGED = Q(Exists(_CONFIRMATIONS.exclude(_AGREES)), ~Exists(_DISMISSALS))

OUTCOME = {
    "series_check": Coalesce(
        _CONFIRMATIONS.values("series_check")[:1], _CHECKS.values("pk")[:1], output_field=BigIntegerField()
    ),
    "dismissal": Subquery(_DISMISSALS.values("pk")[:1]),
    "state": Case(
        When(Exists(_DISMISSALS), then=Value(State.DISMISSED.value)),
        When(Exists(_CONFIRMATIONS.exclude(_AGREES)), then=Value(State.CHANGED.value)),
        When(Exists(_CHECKS) | Exists(_CONFIRMATIONS), then=Value(State.RECORDED.value)),
        default=Value(State.OFFERED.value),
    ),
}


def pending_runs(offered: int, changed: int) -> list[tuple[Message, str]]:
    """Return a message and a URL for each of the two counts that is not zero."""
    both = (
        (offered, say("Series runs for the TSO to confirm: {number}", number=offered), State.OFFERED),
        (changed, say("Confirmed series runs that later data has changed: {number}", number=changed), State.CHANGED),
    )
    return [(text, f"{url('series-runs')}?state={state}") for number, text, state in both if number]
