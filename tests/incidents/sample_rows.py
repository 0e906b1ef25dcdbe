from incidents.models import Attachment, Incident
from tests import world
from tests.incidents.actions import act, attach, report

BY_ID = {"incidents": Incident, "incident-attachments": Attachment}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """An incident that can be closed, then reopened, then resolved: the order in which the route walk comes."""
    world.user(dso, "spoc")  # who is told if there is no dispatching
    number = report(dso, station=_STATIONS[dso], summary=f"{dso} leak")
    assert attach(dso, number, f"{dso}.pdf").status_code == 201
    for party in (dso, "TSO"):
        act(dso, number, "calls", party=party)
    act(dso, number, "resolve")
