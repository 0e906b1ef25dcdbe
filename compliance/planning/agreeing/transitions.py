"""The fields of each state of an agreement, and what a change to a plan does to it."""

from datetime import UTC, date, datetime, time
from typing import Any

from django.utils import timezone

from common.dates import BELGIUM, today
from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance.planning.columns import State
from compliance.planning.models import Plan
from contacts.directory import Directory
from contacts.models import ContactRole
from core.parties.columns import TSO
from core.parties.models import Party
from core.parties.sides import other_side
from core.scope import unscoped
from core.ui.rows import this_minute
from core.writing import Batch
from operations.rules import NOTICE_HOURS, is_short_notice
from stations.models import Station

Fields = dict[str, Any]

_DAY_STARTS = time(8)
NO_ANSWER: Fields = {"offered_date": None, "reason": "", "date_before": None}
NOBODY: Fields = {"counterpart": "", "attendee": None, "answerer": None}
AGREED: Fields = NO_ANSWER | {"state": State.AGREED.value, "awaits": ""}
DRAFT: Fields = {"state": State.DRAFT.value, "awaits": "", **NO_ANSWER, **NOBODY} | dict.fromkeys(
    ("with_dso", "proposed_at", "notice")
)


def start_of(day: date) -> datetime:
    """Return when a visit on that day begins at the earliest."""
    return datetime.combine(day, _DAY_STARTS, BELGIUM).astimezone(UTC)


def asked_of(side: str) -> Fields:
    return NO_ANSWER | {"state": State.PROPOSED.value, "awaits": side}


def proposed(dso: Party, planner: str) -> Fields:
    return asked_of(other_side(planner)) | {"with_dso": dso, "proposed_at": this_minute()}


def after_edit(batch: Batch, plan: Plan | None, fields: Fields, values: Values) -> Fields:
    """Return the fields of the agreement that change when `fields` are saved."""
    side = fields["person"].party.role
    if plan is None:
        return proposal(batch, fields["station"], side, fields["date"]) if values.get("propose") else {}
    day = fields.get("date", plan.date)
    taken_over = fields["person"].party_id != plan.person.party_id
    if plan.state in (State.DRAFT, State.DECLINED):
        if values.get("propose"):
            return NOBODY | proposal(batch, plan.station, side, day)
        return DRAFT if plan.state == State.DECLINED and (taken_over or day != plan.date) else {}
    if taken_over:
        return DRAFT if day < today() else NOBODY | proposal(batch, plan.station, side, day)
    if day == plan.date:
        return {}
    if day == plan.offered_date:
        return AGREED | {"date_before": plan.date}
    return proposal(batch, plan.station, side, day)


def proposal(batch: Batch, station: Station, planner: str, day: date) -> Fields:
    """Return the fields that ask the other party, and warn if it may not hear of that in time."""
    if day < today():
        message = say("The date at station {code}, {date}, has passed. Move it first.", code=station.code, date=day)
        raise Refused.because(message, "date")
    dso = batch.cached(f"dso {station.current_dso_id}", lambda: station.current_dso)
    if warning := batch.cached(f"asked {dso.pk} {planner}", lambda: _unreachable(dso, planner)):
        warn_once(batch, warning)
    if is_short_notice(timezone.now(), start_of(day)):
        soon = say("{date} is less than {hours} hours away. Phone the other party too.", date=day, hours=NOTICE_HOURS)
        warn_once(batch, soon)
    return proposed(dso, planner)


def _unreachable(dso: Party, planner: str) -> Message | None:
    with unscoped():
        directory = Directory([dso.pk])
        asked = dso if planner == TSO else Party.objects.get(pk=directory.tso_id)
    if directory.by_mail(asked.pk, ContactRole.METERING):
        return None
    return say("It is saved, but nobody at {party} could be told. Phone them.", party=asked.name)


def warn_once(batch: Batch, warning: Message) -> None:
    if warning not in batch.warnings:
        batch.warnings.append(warning)
