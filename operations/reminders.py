"""What the daily digest says of inspections and offtake forecasts."""

from collections.abc import Collection, Iterator
from datetime import date
from urllib.parse import urlencode

from django.conf import settings
from django.db.models import Count, Exists, OuterRef

from common.messages import say
from contacts.directory import Directory, distinct
from contacts.models import ContactRole
from contacts.reminders import days_joined
from core.notifications.due import DueItem, stage_on
from core.notifications.emails import Recipient
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import unscoped
from core.ui.cells import url
from operations import kinds
from operations.models import Answer, Inspection, Notice, OfftakeForecast, State
from operations.queries.inspections import horizon, needed_on
from operations.queries.stations import in_use_on
from operations.rules import consultation_period, forecast_period
from stations.models import Station


def due_items(day: date) -> Iterator[DueItem]:
    directory = Directory()
    yield from _inspections(day, directory)
    yield from _consultations(day, directory)
    yield from _forecasts(day, directory)


def _stage(day: date, due: date) -> int | None:
    return stage_on(day, due, settings.REMINDER_DAYS["other"])


def _contract_contacts(directory: Directory, *parties: int) -> list[Recipient]:
    return [each for party in parties for each in directory.by_mail(party, ContactRole.CONTRACT)]


def _joined_by(due: date, dsos: Collection[int]) -> list[int]:
    """Return the DSOs that had joined by the due date. One that joined later did that year's round elsewhere."""
    with unscoped():
        joined = days_joined([*dsos])
    return [dso for dso in dsos if joined.get(dso, due) <= due]


def _inspections(day: date, directory: Directory) -> Iterator[DueItem]:
    for each in Inspection.objects.filter(needed_on(day), due__lte=horizon(day)).select_related("station"):
        if (stage := _stage(day, each.due)) is None:
            continue
        dso = each.station.current_dso_id
        owner = directory.tso_id if each.owner == TSO else dso
        fitting = [contact for contact in directory.contacts(owner, each.category) if contact.email]
        recipients = fitting or directory.by_mail(owner, ContactRole.MAINTENANCE)
        if each.due < day:
            recipients = distinct([*recipients, *_contract_contacts(directory, dso, directory.tso_id)])
        title = say("{label}: {value}", label=str(each.station), value=say("Owner’s inspection"))
        yield DueItem(f"inspection:{each.pk}", each.due, stage, recipients, title, [each.reason], each.page)


def _consultations(day: date, directory: Directory) -> Iterator[DueItem]:
    """Remind of each DSO's consultation that is not arranged, until the forecasts that it prepares are due."""
    due = consultation_period(day.year)[1]
    if (stage := _stage(day, due)) is None or day > forecast_period(day.year)[1]:
        return
    arranged = Notice.objects.filter(kind=kinds.CONSULTATION, starts_at__year=day.year).exclude(state=State.CANCELLED)
    arranged = arranged.exclude(answer=Answer.DECLINED)
    with_stations = Party.objects.filter(pk__in=Station.objects.filter(in_use_on(day)).values("current_dso"))
    waiting = with_stations.exclude(pk__in=arranged.values("dso")).in_bulk()
    for dso in (waiting[pk] for pk in _joined_by(due, waiting)):
        yield DueItem(
            f"consultation:{dso.pk}",
            due,
            stage,
            _contract_contacts(directory, dso.pk, directory.tso_id),
            say("{label}: {value}", label=dso.name, value=say("Forecast consultation")),
            [say("No consultation has been arranged for this year.")],
            f"{url('notice-add')}?{urlencode({'kind': kinds.CONSULTATION, 'dso': dso.code})}",
        )


def missing_forecasts(day: date) -> dict[int, int]:
    """Return how many of this year's forecasts each DSO in the viewer's scope still owes, by its id."""
    due = forecast_period(day.year)[1]
    given = OfftakeForecast.objects.filter(year=day.year, station=OuterRef("pk"), dso=OuterRef("current_dso"))
    stations = Station.objects.filter(in_use_on(max(day, due)), ~Exists(given))
    missing = dict(stations.values_list("current_dso").annotate(Count("pk")))
    return {dso: missing[dso] for dso in _joined_by(due, missing)} if missing else {}


def _forecasts(day: date, directory: Directory) -> Iterator[DueItem]:
    """Remind each DSO of its missing forecasts, in one item, until the year ends."""
    due = forecast_period(day.year)[1]
    if (stage := _stage(day, due)) is None:
        return
    missing = missing_forecasts(day)
    for dso in Party.objects.filter(pk__in=missing):
        yield DueItem(
            f"offtake:{dso.pk}",
            due,
            stage,
            _contract_contacts(directory, dso.pk, *([directory.tso_id] if due < day else [])),
            say("{label}: {value}", label=dso.name, value=say("Offtake forecasts of {year}", year=day.year)),
            [say("Stations without a forecast: {number}.", number=missing[dso.pk])],
            f"{url('offtake-forecasts')}?{urlencode({'year': day.year, 'dso': dso.code, 'status': 'missing'})}",
        )
