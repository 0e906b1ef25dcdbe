"""Runs and what they propose, as rows under their public names."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from accounts.models import User
from common.dates import add_months
from common.messages import say
from common.text import fold
from compliance.labels import INSTRUMENT_TEST, WORK_KINDS
from compliance.planning.figures import planning_rules
from compliance.planning.models import Run, RunStatus
from compliance.planning.runs.columns import EARLY, EFFECTS, MOVED, NEW, SAME, SKIPPED
from compliance.planning.runs.proposal import Proposal, is_unchanged
from compliance.planning.runs.work import SERIES_CHECK
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter, yes_or_no

STATUSES = dict(RunStatus.choices)
TOTALS = ("km", "least_km", "days", "visits", "work", "moved", "late", "unplaced", "stored", "skipped")
LEFT_ALONE = ("earlier", "kept", "their_plans", "their_instruments")


def _colleagues() -> dict[int, User]:
    return User.objects.filter(party=current_viewer().party_id or 0).only("name", "email").in_bulk()


def _finish_runs(rows: list[Row]) -> None:
    users = _colleagues() if any(row["technicians"] for row in rows) else {}
    for row in rows:
        totals, people = row.pop("totals"), [users[pk] for pk in row["technicians"] if pk in users]
        row |= {name: totals.get(name) for name in TOTALS}
        row |= {name: totals.get(name, 0) if totals else None for name in LEFT_ALONE}
        row["no_coordinates"] = totals.get("no_coordinates", [])
        row["technicians"] = ", ".join(each.email for each in people)
        row["technician_names"] = ", ".join(each.name for each in people)
        row["progress"] = row["progress"] if row["status"] == RunStatus.SOLVING else None


RUN_ROWS = RowSource(
    Run,
    same("id", "created_at", "region", "every_instrument", "status", "progress", "remark", "totals")
    | {"from": "first", "until": "last", "technicians": "people", "started_by": "author__name"}
    | {"dso": text("dso__code"), "dso_name": text("dso__name")},
    order=("-id",),
    finish=_finish_runs,
)

_BY_KIND = Filter("kind", say("Work"), choices={kind: WORK_KINDS[kind] for kind in (SERIES_CHECK, INSTRUMENT_TEST)})
_YES_OR_NO = {"yes": say("Yes"), "no": say("No")}
TRIP_FILTERS = Filter.period("date")
WORK_FILTERS = (
    _BY_KIND,
    Filter("effect", say("Effect"), choices=EFFECTS),
    Filter("late", say("Too late"), choices=_YES_OR_NO, parse=yes_or_no),
    Filter("early", EARLY, choices=_YES_OR_NO, parse=yes_or_no),
    *TRIP_FILTERS,
)
UNPLACED_FILTERS = (_BY_KIND,)
SEARCH = ("search_text",)


class Result:
    """A run's proposal with today's names of the people in it."""

    def __init__(self, run: Run) -> None:
        self._run, self._proposal, self._users = run, Proposal.from_json(run.proposal), _colleagues()

    @cached_property
    def work(self) -> list[Row]:
        window = timedelta(planning_rules().window_days)
        return [
            self._named(row, row["station"], row["name"], row["serial"])
            | {"early": row["date"] < row["due"] - window}
            | {"effect": _effect(row), "late": row["date"] > row["due"], "cause": row.get("cause")}
            | {"was_person": self._name(row["was_person"])}
            for row in self._proposal.work
        ]

    @cached_property
    def trips(self) -> list[Row]:
        return [
            self._named(row, *row["stations"], *row["names"])
            | {
                "route": " → ".join(
                    f"{code} {name}".strip() for code, name in zip(row["stations"], row["names"], strict=True)
                )
            }
            | {"km": Decimal(f"{row['km']:.1f}"), "hours": Decimal(f"{row['minutes'] / 60:.1f}")}
            for row in self._proposal.trips
        ]

    @cached_property
    def unplaced(self) -> list[Row]:
        return [self._named(row, row["station"], row["name"], row["serial"]) for row in self._proposal.unplaced]

    @cached_property
    def months(self) -> list[date]:
        first, last = self._run.first, self._run.last
        count = 12 * (last.year - first.year) + last.month - first.month + 1
        return [add_months(first.replace(day=1), step) for step in range(count)]

    @cached_property
    def load(self) -> list[Row]:
        """Each technician's days, kilometres and visits, with the visits in each of `months`."""
        by_person = defaultdict(list)
        for trip in self.trips:
            by_person[trip["person"], trip["assignee"]].append(trip)
        rows = []
        for (name, _address), trips in sorted(by_person.items()):
            visits = Counter(trip["date"].replace(day=1) for trip in trips for _visit in range(trip["visits"]))
            totals = {"days": len(trips), "km": round(sum(trip["km"] for trip in trips)), "visits": visits.total()}
            rows.append({"person": name, "months": [visits[month] for month in self.months]} | totals)
        return rows

    def _named(self, row: Row, *words: str) -> Row:
        user = self._users.get(row.get("person", 0))
        name, address = (user.name, user.email) if user else ("", "")
        return row | {"person": name, "assignee": address, "search_text": " ".join(map(fold, (name, *words)))}

    def _name(self, pk: int | None) -> str:
        return self._users[pk].name if pk in self._users else ""


def _effect(row: Row) -> str:
    return SKIPPED if row.get("cause") else NEW if row["plan"] is None else SAME if is_unchanged(row) else MOVED
