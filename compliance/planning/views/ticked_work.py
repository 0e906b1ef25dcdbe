"""The form that plans the ticked rows of the due list."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from django.http import HttpRequest, HttpResponse

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.types import Values
from compliance.labels import work_on
from compliance.planning import columns
from compliance.planning.due import work_by_key
from compliance.planning.models import Plan
from compliance.planning.queries import colleagues
from compliance.planning.services import by_hand
from compliance.planning.services.warnings import warnings_for
from compliance.planning.views.shortcuts import PERSON, PINNED, PROPOSE, warnings_preview
from core.decorators import writers_only
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Saved, Section
from core.ui.rows import Row
from core.ui.ticks import back_to_list, ticked
from core.writing import Batch, commit

_FOR_ALL = (
    columns.DATE.but(label=say("Date for all"), required=False),
    PERSON.but(label=say("Person for all")),
    PINNED,
    PROPOSE,
)


@writers_only
def plan_many(request: HttpRequest) -> HttpResponse:
    work = {key: row for key, row in work_by_key(ticked(request)).items() if not row["date"]}
    if not work:
        return back_to_list(request, url("due"), say("Tick at least one row that has no plan yet."))

    def stage(batch: Batch, values: Values) -> list[Plan]:
        try:
            staged = by_hand.stage_list(batch, {key: _values_of(key, row, values) for key, row in work.items()})
        except Refused as refusal:
            raise Refused(_at_its_row(fault) for fault in refusal.faults) from None
        return [plan for plan, _told in staged]

    def preview(values: Values) -> Preview | None:
        plans = stage(batch := Batch(current_viewer()), values)
        found, stations = warnings_for(batch), defaultdict[Message, set[str]](set)
        for plan in plans:
            for warning in found[id(plan)]:
                stations[warning].add(plan.station.name or plan.station.code)
        named = [say("{label}: {text}", label=", ".join(sorted(own)), text=each) for each, own in stations.items()]
        return warnings_preview(named, must_be_seen=True)

    def save(values: Values) -> Saved:
        done = say("Plans made: {number}.", number=Decimal(len(work)))
        return Saved(url("due"), done, commit(stage, values).warnings)

    people, own = colleagues(), (columns.DATE.but(required=False), PERSON.but(required=False))
    rows = [Section([each.but(name=f"{key}.{each.name}") for each in own], _title(row)) for key, row in work.items()]
    return FormPage(
        say("Plan the ticked work"),
        [Section(_FOR_ALL), *rows],
        save,
        url("due"),
        {"assignee": request.user.get_username(), "propose": True},
        editing=True,
        depends_on=[(key, row["due"]) for key, row in work.items()],
        intro=say("A row that you leave empty gets the date and the person for all."),
        choices={"assignee": people} | {f"{key}.assignee": people for key in work},
        links=[(say("Let citygate choose the dates"), url("planning-runs"))],
        preview=preview,
        live=False,
        template="compliance/planning/plan_many.html",
    ).respond(request)


def _values_of(key: str, row: Row, values: Values) -> Values:
    own = {name: values[f"{key}.{name}"] or values[name] for name in ("date", "assignee")}
    return row | own | {"pinned": values["pinned"], "propose": values["propose"]}


def _at_its_row(fault: Fault) -> Fault:
    key, _dot, name = fault.place.column.partition(".")
    return replace(fault, place=Place(column=f"{key}.{name if name == 'assignee' else 'date'}"))


def _title(row: Row) -> Message:
    return say(
        "{station}: {work}, due on {date}",
        station=f"{row['station']} {row['name']}".strip(),
        work=work_on(row["kind"], row["serial"]),
        date=row["due"],
    )
