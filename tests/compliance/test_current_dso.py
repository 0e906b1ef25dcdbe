from datetime import UTC, datetime

from compliance.assessments import differences, renew_lapsed
from stations.models import Station
from tests import world


def test_work_that_is_loaded_before_the_days_first_request_does_not_keep_a_move_from_happening(fleet, clock):
    world.load({"changes": "station,from,dso\n102,2027-01-10,ZUID"})
    clock.move_to(datetime(2027, 1, 10, 11, tzinfo=UTC))
    world.load({"controls": "serial,date,kind\nN-3,2027-01-05,revision"})
    assert world.find(Station, code="102").current_dso.code == "ZUID"
    renew_lapsed()  # as `verify` does. The other stations' history has gained a year.
    assert list(differences()) == []
