"""Planned work and notices as an iCalendar file."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any

from common.messages import Translator, say
from common.status import STATUSES
from compliance.labels import WORK_KINDS
from compliance.planning.cells import state_label, warning_for
from compliance.planning.columns import State
from compliance.rules import Status
from core.notifications.invitations import CANCELLED, CONFIRMED, TENTATIVE
from core.ui.cells import url
from core.ui.rows import Row
from operations.kinds import KINDS
from operations.queries import notices
from stations.cells import station_link

_EVENT_STATUS = {State.AGREED: CONFIRMED, State.DECLINED: CANCELLED}


def calendar_of(
    events: Iterable[dict[str, Any]], link: Callable[[str], str], now: datetime, words: Translator
) -> bytes:
    """Return the events as an iCalendar file. `link` turns a path into a full URL.

    An event keeps its UID when its date changes, so a calendar moves it instead of adding another.
    """
    import icalendar  # It is imported here because few processes need it.

    calendar = icalendar.Calendar()
    name = f"citygate: {words(say('Planned work'))}"
    for key, text in {"prodid": "-//citygate//planning//EN", "version": "2.0", "x-wr-calname": name}.items():
        calendar.add(key, text)
    for properties in events:
        event = icalendar.Event()
        for key, value in (properties | {"dtstamp": now, "url": link(properties["url"])}).items():
            event.add(key, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def plan_event(plan: Row, words: Translator) -> dict[str, Any]:
    station = f"{plan['station']} {plan['name']}".strip()
    overdue = words(STATUSES[Status.OVERDUE]) if plan["status"] == Status.OVERDUE else ""
    warning = warning_for(plan)
    due = (words(say("Due on {date}", date=plan["due"])), words(warning) if warning else "")
    standing = " · ".join(filter(None, (words(state_label(plan)), *due)))
    return {
        "uid": str(plan["uid"]),
        "sequence": plan["version"] - 1,
        "dtstart": plan["date"],
        "dtend": plan["date"] + timedelta(1),
        "transp": "TRANSPARENT",
        "status": _EVENT_STATUS.get(plan["state"], TENTATIVE),
        "summary": " · ".join(
            filter(None, (overdue, words(WORK_KINDS[plan["kind"]]), station, words.readable(plan["serial"])))
        ),
        "location": station,
        "url": station_link(plan),
        "description": "\n".join(filter(None, (standing, plan["person"], plan["counterpart"], plan["note"]))),
    }


def notice_event(notice: Row, words: Translator) -> dict[str, Any]:
    place = f"{notice['station']} {notice['name']}".strip() or notice["place"] or notice["dso_name"]
    end = {"dtend": notice["until"]} if notice["until"] > notice["starts_at"] else {}
    return end | {
        "uid": str(notice["uid"]),
        "sequence": notice["version"] - 1,
        "dtstart": notice["starts_at"],
        "transp": "TRANSPARENT",
        "status": TENTATIVE if notice["awaits"] else CONFIRMED,
        "summary": f"{words(KINDS[notice['kind']].label)} · {place}",
        "location": place,
        "url": url("notice", notice["id"]),
        "description": f"{words(notices.STATUSES[notice['status']])}\n{notice['description']}",
    }
