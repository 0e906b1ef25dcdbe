from compliance.planning.models import Absence, Run, Technician
from tests.compliance.planning.runs.actions import add_technician, post, solved

BY_ID = {"technicians": Technician, "absences": Absence, "planning-runs": Run}


def give_rows(dso):
    """A technician with an absence, and a run that waits to be stored. Call it after the instruments' rows."""
    person = add_technician(dso, "spoc", base=f"{dso} depot")["person"]
    post(dso, "absences", {"person": person, "from": "2027-07-01", "until": "2027-07-21"})
    assert solved(dso, every_instrument=True)["status"] == "ready"
