"""Planned work as an iCalendar file."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any

from common.messages import Wording, say
from compliance.labels import OBLIGATION_KINDS, STATUSES
from compliance.rules import Status
from planning.cells import warning_for
from ui.rows import Row


def calendar_of(plans: Iterable[Row], link: Callable[[Row], str], now: datetime, words: Wording) -> bytes:
    """An event for the whole day per plan. It keeps its UID when the plan moves, so a calendar moves it too."""
    import icalendar  # few processes ever need it

    calendar = icalendar.Calendar()
    name = f"citygate: {words(say('Planned work'))}"
    for key, text in {"prodid": "-//citygate//planning//EN", "version": "2.0", "x-wr-calname": name}.items():
        calendar.add(key, text)
    for plan in plans:
        event = icalendar.Event()
        for key, value in (_properties(plan, words) | {"dtstamp": now, "url": link(plan)}).items():
            event.add(key, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _properties(plan: Row, words: Wording) -> dict[str, Any]:
    station = f"{plan['station']} {plan['name']}".strip()
    overdue = words(STATUSES[Status.OVERDUE]) if plan["status"] == Status.OVERDUE else ""
    warning = warning_for(plan)
    due = (words(say("Due on {date}", date=plan["due"])), words(warning) if warning else "")
    return {
        "uid": str(plan["uid"]),
        "sequence": plan["version"] - 1,
        "dtstart": plan["date"],
        "dtend": plan["date"] + timedelta(1),
        "transp": "TRANSPARENT",
        "summary": " · ".join(filter(None, (overdue, words(OBLIGATION_KINDS[plan["kind"]]), station, plan["serial"]))),
        "location": station,
        "description": "\n".join(filter(None, (" · ".join(filter(None, due)), plan["person"], plan["note"]))),
    }
