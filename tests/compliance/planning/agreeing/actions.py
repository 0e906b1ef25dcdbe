from functools import cache

from icalendar import Calendar

from core.notifications.models import Outgoing, Purpose
from core.notifications.transports.mail import compose
from core.scope import unscoped
from tests import world
from tests.compliance.planning.actions import SERIES_CHECK

CONTROL = {"station": "101", "kind": "meter_control", "serial": "N-1"}


class Desk:
    """Acts through the API, as any party's engineer."""

    def __init__(self):
        self.api = cache(world.api)

    def plan(self, party="TSO", work=SERIES_CHECK, date="2027-01-15", **fields):
        response = self.api(party).post("/api/v1/plans/", work | {"date": date, "propose": True} | fields)
        assert response.status_code == 201, response.content
        return response.json()["id"]

    def send(self, party, plan, step, date="2027-01-15", query="", **fields):
        return self.api(party).post(f"/api/v1/plans/{plan}/{step}/{query}", {"date": date} | fields)

    def step(self, *arguments, **fields):
        response = self.send(*arguments, **fields)
        assert response.status_code == 200, response.content
        return response.json()

    def agreed(self, *arguments, **fields):
        plan = self.plan(*arguments, **fields)
        self.step("NOORD", plan, "accept", counterpart="Wout Maes")
        forget_mails()
        return plan

    def change(self, party, plan, **fields):
        response = self.api(party).patch(f"/api/v1/plans/{plan}/", fields)
        assert response.status_code == 200, response.content
        return response.json()

    def rows(self, route, *names, party="TSO", **query):
        rows = sorted(world.rows(self.api(party), route, **query), key=lambda row: row["id"])
        return [tuple(row[name] for name in names) for row in rows]


def forget_mails():
    with unscoped():
        Outgoing.objects.filter(purpose=Purpose.PLANNING).delete()


def mails():
    """Those about visits that were queued since the last look, by address. Nobody may have got two."""
    with unscoped():
        found = list(Outgoing.objects.filter(purpose=Purpose.PLANNING))
    forget_mails()
    by_address = {each.address.removesuffix(".example"): each for each in found}
    assert len(by_address) == len(found)
    return by_address


def calendars(message):
    """The method and the events of each calendar file, as a mail program finds them."""
    for part in (each for each in compose(message).message().walk() if each.get_content_type() == "text/calendar"):
        read = Calendar.from_ical(part.get_payload(decode=True))
        assert part.get_param("method") == read["method"]
        yield str(read["method"]), read.walk("VEVENT")


def calendar(message):
    (only,) = calendars(message)
    return only


def event(message):
    method, (only,) = calendar(message)
    return method, str(only["status"]), only["dtstart"].dt.isoformat(), int(only["sequence"]), str(only["uid"])
