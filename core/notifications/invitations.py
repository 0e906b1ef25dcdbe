"""An e-mail's calendar events. They are stored with the message, so a retry sends what the first attempt did."""

import json
from collections.abc import Sequence
from datetime import date, timedelta
from email.utils import parseaddr
from typing import NamedTuple

from django.conf import settings

from core.notifications.models import Outgoing

TENTATIVE, CONFIRMED, CANCELLED = "TENTATIVE", "CONFIRMED", "CANCELLED"
PUBLISH = "PUBLISH"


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


def stored(events: Sequence[Event]) -> str:
    return json.dumps([each._asdict() for each in events], ensure_ascii=False) if events else ""


def calendar_of(message: Outgoing) -> tuple[str, str]:
    """Return the iTIP method and the iCalendar text of a message that has events.

    A request is for one UID (RFC 5546, 3.2.2), and Outlook reads only the first event of an invitation. So several
    events are published as one file to import.
    """
    import icalendar  # It is imported here because few processes need it.

    events = [Event(**each) for each in json.loads(message.events)]
    method = PUBLISH if len(events) > 1 else "CANCEL" if events[0].status == CANCELLED else "REQUEST"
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
        if method != PUBLISH:
            # Nobody reads a calendar's replies. The answer is given in the portal.
            event.add("attendee", f"mailto:{message.address}", {"RSVP": "FALSE"})
        calendar.add_component(event)
    return method, calendar.to_ical().decode()
