"""Finds the later records that rely on a register file by the rules, without a foreign key to what it added."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.apps import apps
from django.db.models import Q

from common.rough_dates import may_coincide
from compliance import rules
from compliance.models import Control, InstrumentPlacement, SeriesCheck, Technique
from compliance.models.signable import COUNTS
from compliance.proposals.models import Proposal, State
from core.audit.models import Action
from core.database import chunks, filter_in
from core.exchange.undo.journal import fields_of
from core.exchange.undo.plan import RELIES, Plan
from core.rough_dates import rough_values
from core.ui.rows import Row
from stations.amendments import CHANGE, STATION, VOLUME
from stations.models import Change, Meter, Placement, Station, Volume

_WHERE_AND_WHEN = ("line", "meter", "installed_on", "removed_on")

Outcomes = dict[int, tuple[Row, Row | None]]


def block(plan: Plan) -> None:
    placements = {now["id"]: (now, after) for now, after in plan.outcomes(Placement, *_WHERE_AND_WHEN)}
    plan.block(RELIES, Placement, _placements_in_the_way(plan, placements))
    _block_checks(plan, placements)
    plan.block(RELIES, Control, _controls_by_technique(plan))
    plan.block(RELIES, Proposal, _proposals(plan))
    _block_work_of_new_dsos(plan)


def _stay(placement: Row) -> rules.Placement:
    """Return a placement's days, for the rules to compare."""
    return rules.Placement("", "", "", placement["installed_on"], placement["removed_on"])


def _placements_in_the_way(plan: Plan, outcomes: Outcomes) -> Iterator[int]:
    """Yield the later placements that would overlap a restored one, or that began on a removal date that goes."""
    restored, removals = defaultdict(list), defaultdict(list)
    for now, after in outcomes.values():
        if after:
            for name in ("line", "meter"):
                restored[name, after[name]].append(_stay(after))
            if now["removed_on"] not in (None, after["removed_on"]):
                removals[now["line"]].append(now["removed_on"])
    for row in rough_values(plan.later(Placement, or_changed=True), "id", *_WHERE_AND_WHEN) if restored else ():
        own, others = _stay(row), (*restored["line", row["line"]], *restored["meter", row["meter"]])
        overlaps = any(own.latest_start < each.end and each.latest_start < own.end for each in others)
        follows = any(may_coincide(own.start, day) for day in removals[row["line"]])
        if row["id"] not in outcomes and (overlaps or follows):
            yield row["id"]


def _block_checks(plan: Plan, outcomes: Outcomes) -> None:
    """Block the later checks of a meter that would no longer have stood there on that day."""
    if not (meters := {now["meter"] for now, _after in outcomes.values()} - plan.removed[Meter].keys()):
        return
    present, remaining = defaultdict(list), defaultdict(list)
    for some in chunks(meters):
        for row in rough_values(Placement.objects.filter(meter__in=some), "id", *_WHERE_AND_WHEN):
            present[row["meter"]].append(row)
            if row["id"] not in outcomes:
                remaining[row["meter"]].append(row)
    for after in (after for _now, after in outcomes.values() if after):
        remaining[after["meter"]].append(after)

    def loses_its_place(day: date, meter: int, line: int | None = None) -> bool:
        stands, will_stand = (
            any(line in (None, each["line"]) and _stay(each).allows_check_on(day) for each in own[meter])
            for own in (present, remaining)
        )
        return stands and not will_stand

    checks = plan.later(SeriesCheck, or_changed=True).filter(COUNTS)
    controls = plan.later(Control, or_changed=True).filter(COUNTS, kind=rules.ControlKind.IN_SERVICE_CHECK)
    for rows, *where in ((checks, "meter_a", "line_a"), (checks, "meter_b", "line_b"), (controls, "meter")):
        found = (row.values() for row in rough_values(rows, "id", "date", *where))
        lost = (pk for pk, *facts in found if loses_its_place(*facts))
        plan.block(RELIES, rows.model, [pk for pk in lost if not plan.touches(rows.model, pk)])


def _controls_by_technique(plan: Plan) -> Iterator[int]:
    """Yield the later controls that name a technique which the import added or changed."""
    for now, after in plan.outcomes(Technique, *fields_of(Technique)):
        namesakes = Technique.objects.filter(name__iexact=now["name"]).values_list("pk", flat=True)
        if after or set(namesakes) - plan.removed[Technique].keys():
            of_its_dso = Q(meter__keeper=now["dso"]) | Q(meter__placements__station__current_dso=now["dso"])
            controls = plan.later(Control).filter(of_its_dso)
        else:
            controls = Control.objects.all()
        using = controls.filter(COUNTS, technique__iexact=now["name"]).values_list("pk", flat=True)
        yield from (pk for pk in using if not _loses_its_technique(plan, pk))


def _loses_its_technique(plan: Plan, control: int) -> bool:
    restoration = plan.restored[Control].get(control)
    return control in plan.removed[Control] or (restoration is not None and "technique" in restoration.values)


def _proposals(plan: Plan) -> list[int]:
    """Return the waiting proposals to change a fact that the import set."""
    later = list(plan.later(Proposal).filter(state=State.WAITING).values_list("pk", "station", "subject", "about"))
    if not later:
        return []
    facts = {(pk, STATION, name) for pk, each in plan.restored[Station].items() for name in each.values}
    for model, subject, key in ((Change, CHANGE, "since"), (Volume, VOLUME, "year")):
        facts |= {(now["station"], subject, str(now[key])) for now, _after in plan.outcomes(model, *fields_of(model))}
    return [pk for pk, *fact in later if tuple(fact) in facts and fact[0] not in plan.removed[Station]]


def _block_work_of_new_dsos(plan: Plan) -> None:
    """Block what a DSO has recorded at a station that it got through the import, and would lose."""
    gained = {(now["id"], now["dso"]) for now, after in plan.outcomes(Station, "dso") if after}
    for now, after in plan.outcomes(Change, "station", "dso"):
        if now["dso"] and not (after and after["dso"] == now["dso"]) and now["station"] not in plan.removed[Station]:
            gained.add((now["station"], now["dso"]))
    for dso in {dso for _station, dso in gained}:
        stations = [station for station, taker in gained if taker == dso]
        meters = filter_in(Placement.objects.values_list("meter", flat=True), "station", stations)
        topics = {*(f"station:{pk}" for pk in stations), *(f"meter:{pk}" for pk in meters)}
        placed = InstrumentPlacement.objects.values_list("instrument", flat=True)
        topics.update(f"instrument:{pk}" for pk in filter_in(placed, "station", stations))
        entries = plan.later_entries().filter(user_party_id=dso, action=Action.CREATE)
        written = defaultdict(set)
        for subject_type, pk in filter_in(entries.values_list("subject_type", "subject_id"), "topic", topics):
            written[apps.get_model(subject_type)].add(pk)
        for model, ids in written.items():
            plan.block(RELIES, model, filter_in(model._base_manager.values_list("pk", flat=True), "pk", ids))
