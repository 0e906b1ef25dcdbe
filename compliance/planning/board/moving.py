"""The form that moves a visit. Dragging, the keyboard and the undo button all post to it."""

from collections.abc import Iterator, Sequence
from copy import copy
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.queries import user_label
from common.dates import today
from common.faults import Stale
from common.messages import Message, listed, say
from common.types import Values
from compliance.labels import work_on
from compliance.planning import columns
from compliance.planning.board.period import Period
from compliance.planning.board.visits import mark_of
from compliance.planning.models import Plan
from compliance.planning.queries import colleagues
from compliance.planning.services import by_hand
from compliance.planning.services.plans import open_plans, require_planner
from compliance.planning.views.shortcuts import PERSON, warnings_preview
from core.decorators import writers_only
from core.ui.cells import url
from core.ui.forms import SAVED, FormPage, Preview, Saved, Section
from core.ui.ticks import ticked_ids
from core.writing import commit

# The session's key for the request that takes the last move back.
UNDO = "undo move"


@writers_only
def move_form(request: HttpRequest, pk: int) -> HttpResponse:
    """Move the visit that has this plan.

    `at` is the visit's mark as the board showed it. `id` narrows it to some plans, since a move can join two visits.
    """
    own, period, people = get_object_or_404(Plan, pk=pk), Period.read(request.GET.dict()), colleagues()
    require_planner(own)
    visit = open_plans().filter(station=own.station_id, date=own.date, person=own.person_id).order_by("pk")
    plans = list(visit.filter(pk__in=ids) if (ids := ticked_ids(request)) else visit)
    mark = mark_of((each.pk, each.version) for each in plans)
    if not plans or request.GET.get("at", mark) != mark:
        raise Stale
    before = {"date": own.date, "assignee": own.person.email}

    def preview(values: Values) -> Preview | None:
        if not values["date"]:
            return None
        grave = list(_consequences(plans, values))
        warnings = by_hand.foreseen(lambda batch: by_hand.move_visit(batch, list(map(copy, plans)), values))
        return warnings_preview([*grave, *warnings], must_be_seen=bool(grave))

    def save(values: Values) -> Saved:
        result = commit(by_hand.move_visit, plans, values)
        target = f"{period.showing(values['date'], plans[0].person_id).url}#visit-{plans[0].pk}"
        if values == before:
            return Saved(target, SAVED)
        # The other party has had its e-mail by now, so going back is a new proposal.
        told = values["date"] != own.date and any(each.state in columns.SHARED_STATES for each in plans)
        if own.date >= today() and before["assignee"] in people:
            request.session[UNDO] = before | {"date": str(own.date), "action": _way_back(plans, period), "told": told}
        done = say(
            "Moved: {station}, to {person} on {date}.",
            station=str(own.station),
            person=plans[0].person.name,
            date=values["date"],
        )
        if told and any(each.state == columns.State.PROPOSED for each in plans):
            done = say("{first} {second}", first=done, second=say("The new date is proposed to the other party."))
        return Saved(target, done, result.warnings)

    return FormPage(
        say("Move the visit to {station}", station=str(own.station)),
        [Section((columns.DATE, PERSON))],
        save,
        period.url,
        before if before["assignee"] in people else before | {"assignee": request.user.get_username()},
        editing="at" not in request.GET,
        depends_on=mark,
        intro=listed([work_on(each.kind, each.subject.serial if each.subject else "") for each in plans]),
        submit=say("Move the visit"),
        choices={"assignee": people},
        preview=preview,
    ).respond(request)


def _consequences(plans: Sequence[Plan], values: Values) -> Iterator[Message]:
    """Yield what a move does that moving back does not repair."""
    person = plans[0].person
    if values["date"] != plans[0].date and any(each.state == columns.State.AGREED for each in plans):
        yield say("This date was agreed. If you move the visit, the other party must agree again.")
    if person.email not in colleagues():
        label = user_label(person.name, person.party.name, person.party_id, person.party.role)
        yield say("It is planned for {person}: saving takes it over.", person=label)


def _way_back(plans: Sequence[Plan], period: Period) -> str:
    ids = [each.pk for each in plans]
    mark = mark_of(Plan.objects.filter(pk__in=ids).values_list("pk", "version"))
    return f"{url('visit-move', ids[0])}?{period.query}&{urlencode({'at': mark, 'id': ids}, doseq=True)}"
