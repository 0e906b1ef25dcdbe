"""An e-mail's calendar events. They are stored with the message, so a retry sends what the first attempt did."""

import json
from collections.abc import Sequence
from datetime import date, timedelta
from email.utils import parseaddr
from typing import NamedTuple

from django.conf import settings
from django.utils.text import slugify

from core.notifications.models import Outgoing

TENTATIVE, CONFIRMED, CANCELLED = "TENTATIVE", "CONFIRMED", "CANCELLED"
_PUBLISH = "PUBLISH"
# Nobody opens more attachments than this one by one.
MOST_INVITATIONS = 20


class Event(NamedTuple):
    """An event on an ISO `day`. In a calendar it replaces one with the same `uid` and a lower `sequence`."""

    uid: str
    sequence: int
    day: str
    status: str
    summary: str
    location: str
    description: str
    url: str


class CalendarFile(NamedTuple):
    name: str
    text: str
    method: str

    @property
    def media_type(self) -> str:
        return f"text/calendar; method={self.method}"

    @property
    def is_invitation(self) -> bool:
        return self.method != _PUBLISH


def stored(events: Sequence[Event]) -> str:
    return json.dumps([each._asdict() for each in events], ensure_ascii=False) if events else ""


def calendar_files(message: Outgoing) -> list[CalendarFile]:
    """Return an invitation or a cancellation for each of a message's events or, for very many, one file to import.

    A request is for one UID (RFC 5546, 3.2.2), so events cannot share an invitation.
    """
    events = [Event(**each) for each in json.loads(message.events or "[]")]
    if len(events) > MOST_INVITATIONS:
        return [_file("calendar", _PUBLISH, events, message)]
    return [
        _file(f"{number} {x.day} {x.summary}", "CANCEL" if x.status == CANCELLED else "REQUEST", [x], message)
        for number, x in enumerate(events, 1)
    ]


def _file(name: str, method: str, events: list[Event], message: Outgoing) -> CalendarFile:
    import icalendar  # It is imported here because few processes need it.

    calendar = icalendar.Calendar()
    for key, text in {"prodid": "-//citygate//planning//EN", "version": "2.0", "method": method}.items():
        calendar.add(key, text)
    for each in events:
        event, day = icalendar.Event(), date.fromisoformat(each.day)
        properties = each._asdict() | {"dtstamp": message.created_at, "dtstart": day, "dtend": day + timedelta(1)}
        del properties["day"]
        for key, value in (properties | {"transp": "TRANSPARENT"}).items():
            event.add(key, value)
        event.add("organizer", f"mailto:{parseaddr(settings.DEFAULT_FROM_EMAIL)[1]}", {"CN": "citygate"})
        if method != _PUBLISH:
            # Nobody reads a calendar's replies. The answer is given in the portal.
            event.add("attendee", f"mailto:{message.address}", {"RSVP": "FALSE"})
        calendar.add_component(event)
    return CalendarFile(f"{slugify(name)[:40]}.ics", calendar.to_ical().decode(), method)
