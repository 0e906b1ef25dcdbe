"""The lists and forms of technicians and absences."""

from collections.abc import Callable
from contextlib import suppress
from html import escape
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import iso_date
from common.faults import BadValue
from common.messages import Translator, say
from common.types import Values
from compliance.planning.crew import columns, queries, services
from compliance.planning.models import Absence, Technician
from compliance.planning.queries import colleagues
from compliance.planning.solver.periods import written
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, badge, url
from core.ui.forms import SAVED, FormPage, Saved, Section
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion
from core.writing import commit

_TEMPLATE = "compliance/planning/crew.html"
_PERSON = columns.PERSON.but(help=None)


def _name(row: Row, words: Translator) -> str:
    blocked = "" if row.get("active", True) else f" {badge('warning', words(say('Blocked')))}"
    return escape(row["name"]) + blocked


def _days_away(row: Row, words: Translator) -> str:
    periods = (" – ".join(map(words.value, dict.fromkeys(period))) for period in row["periods"])
    target = f"{url('absences')}?{urlencode({'person': row['person']})}"
    return "<br>".join(f'<a href="{escape(target)}">{escape(text)}</a>' for text in periods)


def _add_absences(rows: list[Row]) -> None:
    coming = queries.coming_absences()
    for row in rows:
        row["periods"] = coming[row["id"]]
        row["absences"] = written(row["periods"])


# An export has the address, so that it loads back whatever the names are.
_WHO = ListColumn("person", say("Person"), sort="name", html=_name)


def technician_list(request: HttpRequest) -> HttpResponse:
    can_write = current_viewer().can_write
    return Listing(
        "technicians",
        say("Technicians"),
        queries.TECHNICIAN_ROWS.finished_by(_add_absences),
        for_viewer(
            _WHO,
            *map(ListColumn.of, (columns.BASE, columns.REGIONS, columns.LATITUDE, columns.LONGITUDE)),
            ListColumn("absences", say("Absences"), sort="", html=_days_away),
            action(say("Edit"), lambda row: url("technician-edit", row["id"])),
        ),
        empty=say("No technicians yet. Add those who make the visits, or load a table of them under Files."),
        search=queries.TECHNICIAN_SEARCH,
        template=_TEMPLATE,
    ).respond(
        request,
        buttons=[(say("Add a technician"), url("technician-add"))] if can_write else [],
        related=[
            (say("Absences"), url("absences")),
            *([(say("Add an absence"), url("absence-add"))] if can_write else []),
        ],
    )


def absence_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "absences",
        say("Absences"),
        queries.ABSENCE_ROWS,
        for_viewer(
            _WHO,
            *map(ListColumn.of, (columns.FROM, columns.UNTIL)),
            action(say("Edit"), lambda row: url("absence-edit", row["id"])),
        ),
        empty=say("Nobody is away. Add the days on which a technician must be given no work."),
        filters=queries.ABSENCE_FILTERS,
        search=queries.ABSENCE_SEARCH,
        template=_TEMPLATE,
    ).respond(
        request,
        buttons=[(say("Add an absence"), url("absence-add"))] if current_viewer().can_write else [],
        related=[(say("Technicians"), url("technicians"))],
    )


def _saving(service: Callable[..., Any], row: Any, target: str) -> Callable[[Values], Saved]:
    return lambda values: Saved(target, SAVED, commit(service, row, values).warnings)


@writers_only
def technician_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    technician = None if pk is None else get_object_or_404(Technician, pk=pk)
    if technician:
        people = {technician.user.email: technician.user.name}
    else:
        taken = queries.technician_names()
        people = {email: name for email, name in colleagues().items() if email not in taken}
    return FormPage(
        say("Technician"),
        [
            Section((_PERSON, columns.REGIONS)),
            Section((columns.BASE, columns.NEARBY, columns.LATITUDE, columns.LONGITUDE), say("Base"), paired=True),
        ],
        _saving(services.save_technician, technician, url("technicians")),
        url("technicians"),
        queries.TECHNICIAN_ROWS.rows(pk=pk)[0] if technician else {},
        editing=bool(technician),
        intro=None if people else say("Every user of your party is a technician. Your SPOC can register more users."),
        choices={"person": people},
        suggestions={"regions": queries.station_regions()},
        fixed=["person"] if technician else [],
        links=[(say("Delete"), url("technician-delete", pk))] if technician else [],
    ).respond(request)


@writers_only
def delete_technician(request: HttpRequest, pk: int) -> HttpResponse:
    technician = get_object_or_404(Technician, pk=pk)
    what = say(
        "{name} as a technician, with the base and the absences. The account and the planned work stay.",
        name=technician.user.name,
    )
    return confirm_deletion(request, what, services.delete_technician, technician, url("technicians"))


@writers_only
def absence_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    absence = None if pk is None else get_object_or_404(Absence, pk=pk)
    people = queries.technician_names()
    if absence:
        (initial,) = queries.ABSENCE_ROWS.rows(pk=pk)
        people.setdefault(initial["person"], initial["name"])
    else:
        initial = {"person": request.GET.get("person", "")}
        with suppress(BadValue):
            initial["from"] = iso_date(request.GET.get("from", ""))
    return FormPage(
        say("Absence"),
        [Section((_PERSON, columns.FROM, columns.UNTIL))],
        _saving(services.save_absence, absence, url("absences")),
        url("absences"),
        initial,
        editing=bool(absence),
        intro=None if people else say("Add a technician first."),
        choices={"person": people},
        links=[(say("Delete"), url("absence-delete", pk))] if absence else [],
    ).respond(request)


@writers_only
def delete_absence(request: HttpRequest, pk: int) -> HttpResponse:
    absence = get_object_or_404(Absence, pk=pk)
    name = absence.technician.user.name
    what = say("The absence of {name} from {first} until {last}.", name=name, first=absence.first, last=absence.last)
    return confirm_deletion(request, what, services.delete_absence, absence, url("absences"))
