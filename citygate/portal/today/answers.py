"""What one party waits for the other to answer, confirm or approve."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, Min, Q, QuerySet

from citygate.portal.today.items import Item, Urgency, folded, station_of, urgency_of
from citygate.portal.today.kinds import Found, kind
from common.dates import today
from common.messages import Message, say
from compliance.columns import OUTCOME
from compliance.energy import models as energy
from compliance.labels import RESTS_ON_DISPUTE
from compliance.models import Acceptance, AcceptanceState, Finding, SeriesCheck
from compliance.models.answers import ANSWERABLE
from compliance.models.series import DECLARED
from compliance.planning.agreeing.queries import SAME_VISIT, our_turn
from compliance.planning.models import Plan
from compliance.proposals.models import STILL_WAITS, Proposal
from compliance.records.naming import page_name
from compliance.statements.models import Summary
from compliance.statements.statement import Status
from core.parties.sides import side_of
from core.reuse import reuse
from core.scope import Role, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, rough, same, text
from stations.models.meters import Placement, standing_on

_ANSWER = say("Answer it")
_AT = {"station": "station__code", "name": "station__name"}
_OF_THE_INSTRUMENT = {name: text(f"instrument__state__placement__{path}") for name, path in _AT.items()}
# By the field of `Acceptance`: how to read such a record, and how to name it.
_RECORDS: dict[str, tuple[dict[str, Any], Callable[[Row], Message]]] = {
    "series_check": (
        _AT | rough("date") | {"result": "verdict"} | same("voided"),
        lambda row: say("Series check of {date}", date=row["date"]),
    ),
    "control": (
        rough("date") | {"serial": "meter__serial", "result": "outcome"} | same("voided", "meter"),
        lambda row: say("Control of meter {serial} on {date}", serial=row["serial"], date=row["date"]),
    ),
    "instrument_test": (
        _OF_THE_INSTRUMENT | rough("date") | {"serial": "instrument__serial", "result": "verdict"} | same("voided"),
        lambda row: say("Test of instrument {serial} on {date}", serial=row["serial"], date=row["date"]),
    ),
    "placement": (
        _AT | {"serial": "meter__serial", "line": "line__name"},
        lambda row: say("Placement of meter {serial} on line {line}", serial=row["serial"], line=row["line"]),
    ),
    "cost": (
        {"station": "station__code"} | same("date"),  # not the station's name, which a former DSO may no longer read
        lambda row: say("Cost of {date}", date=row["date"]),
    ),
}
_STANDING = RowSource(Placement, _AT | same("meter"), where=lambda: standing_on(today()), reusable=True)
_UNSETTLED = (AcceptanceState.WAITING, AcceptanceState.DISPUTED)
_TO_ANSWER = RowSource(
    Acceptance,
    same("state", *ANSWERABLE),
    # Reports that have had no answer yet come first, as they can be answered at once.
    (F("placement").desc(nulls_first=True), F("cost").desc(nulls_first=True), "-state", "-since", "-id"),
    where=lambda: Q(state__in=_UNSETTLED, waits=True, side=side_of(current_viewer())),
)


@kind(_TO_ANSWER, needs=Role.ENGINEER)
def records_to_answer(found: Found) -> Iterator[Item]:
    first, records = found.first(), dict[tuple[str, int], Row]()
    for field, (paths, _title) in _RECORDS.items():
        if ids := [row[field] for row in first if row[field]]:
            rows = RowSource(ANSWERABLE[field], paths | same("id")).rows(pk__in=ids)
            if field == "control":
                _add_stations(rows)
            records |= {(field, row["id"]): row for row in rows}
    items = [
        _record(field, records[field, row[field]], row["state"])
        for row in first
        for field in ANSWERABLE
        if (field, row[field]) in records
    ]
    return folded(items, found.number, f"{url('answers')}?side={side_of(current_viewer())}&waits=yes")


def _add_stations(controls: list[Row]) -> None:
    """Add the station where each control's meter stands. A meter on the bench or in stock has none."""
    placements = _STANDING.rows(meter__in=[row["meter"] for row in controls])
    by_meter = {row["meter"]: row for row in placements}
    for row in controls:
        row |= by_meter.get(row["meter"], {"station": "", "name": ""})


def _record(field: str, row: Row, state: str) -> Item:
    what = say("{record} waits for your answer", record=_RECORDS[field][1](row))
    badge = (row["result"], OUTCOME.labels[row["result"]]) if "result" in row and not row["voided"] else None
    # After a dispute there is a reply or a correction to read first, on the record's own page.
    is_plain = "result" in row and state == AcceptanceState.WAITING
    page = url(page_name(field) + "-answer" * is_plain, row["id"])
    where, shortcut = station_of({"station": "", "name": ""} | row), say("Answer a report") if is_plain else None
    return Item(Urgency.TODAY, what, page, _ANSWER, where, badge=badge, shortcut=shortcut)


@kind(RowSource(Acceptance, same("id"), where=lambda: Q(state=AcceptanceState.DISPUTED)))
def disputed_records(found: Found) -> Iterator[Item]:
    what = say("Disputed records: {number}", number=Decimal(found.number))
    yield Item(Urgency.GOING_ON, what, f"{url('answers')}?state={AcceptanceState.DISPUTED}")


@kind(RowSource(Finding, same("id"), where=lambda: Q(code=RESTS_ON_DISPUTE)))
def compliant_by_dispute(found: Found) -> Iterator[Item]:
    what = say("Stations that are compliant only by a disputed record: {number}", number=Decimal(found.number))
    yield Item(Urgency.GOING_ON, what, f"{url('warnings')}?code={RESTS_ON_DISPUTE}")


def _visits_to_answer() -> QuerySet:
    visits: QuerySet = Plan.objects.filter(our_turn()).values(*SAME_VISIT).distinct()
    return visits


@kind(RowSource(Plan, same("id"), where=our_turn), needs=Role.ENGINEER)
def dates_to_answer(_found: Found) -> Iterator[Item]:
    """Yield one item, as one page answers them all."""
    number, first = reuse(_visits_to_answer).aggregate(number=Count("date"), first=Min("date")).values()
    what = say("Dates that wait for your answer: {number}", number=Decimal(number))
    yield Item(urgency_of(first), what, url("plan-answers"), _ANSWER, by=first)


def for_the_tso(what: Message, page: str) -> Item:
    """Make the item for what the TSO confirms. A DSO only needs to know that it waits."""
    viewer = current_viewer()
    if viewer.is_tso and viewer.can_write:
        return Item(Urgency.THIS_WEEK, what, page, say("Look and confirm"))
    return Item(Urgency.GOING_ON, what, page)


@kind(RowSource(Proposal, same("id"), where=lambda: STILL_WAITS))
def proposals(found: Found) -> Iterator[Item]:
    what = say("Proposals for the TSO to confirm: {number}", number=Decimal(found.number))
    yield for_the_tso(what, f"{url('proposals')}?status=waiting")


@kind(RowSource(SeriesCheck, same("id"), where=lambda: DECLARED))
def declared_checks(found: Found) -> Iterator[Item]:
    what = say("Declared series checks to confirm: {number}", number=Decimal(found.number))
    yield for_the_tso(what, url("declared-checks"))


def _to_agree_on() -> list[str]:
    own = energy.Status.AWAITING_TSO if current_viewer().is_tso else energy.Status.AWAITING_DSO
    return [own, energy.Status.CHANGED, energy.Status.DISPUTED]


_CORRECTIONS = RowSource(
    energy.Summary,
    same("pk") | {name: f"correction__{path}" for name, path in (_AT | {"line": "line__name"}).items()},
    ("pk",),
    where=lambda: Q(status__in=_to_agree_on()),
)


@kind(_CORRECTIONS, needs=Role.ENGINEER)
def energy_corrections(found: Found) -> Iterator[Item]:
    items = [
        Item(
            Urgency.THIS_WEEK,
            say("Energy correction of line {line} to agree on", line=row["line"]),
            url("correction", row["pk"]),
            _ANSWER,
            station_of(row),
        )
        for row in found.first()
    ]
    return folded(items, found.number, f"{url('corrections')}?status={','.join(_to_agree_on())}")


def _to_approve() -> str:
    return Status.AWAITING_TSO if current_viewer().is_tso else Status.AWAITING_DSO


_STATEMENTS = RowSource(
    Summary,
    same("year") | {"dso": "dso__code", "name": "dso__name"},
    ("year", "dso__code"),
    where=lambda: Q(status=_to_approve()),
)


@kind(_STATEMENTS, needs=Role.ENGINEER)
def cost_statements(found: Found) -> Iterator[Item]:
    items = [
        Item(
            Urgency.THIS_WEEK,
            say("Cost statement of {year} to approve", year=row["year"]),
            url("statement", row["dso"], row["year"]),
            say("Look and approve"),
            row["name"],
        )
        for row in found.first()
    ]
    return folded(items, found.number, f"{url('statements')}?status={_to_approve()}")
