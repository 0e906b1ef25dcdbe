from tests import world

_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """An old series check, so that the station was late with the next."""
    world.load({"series_checks": f"station,date,verdict\n{_STATIONS[dso]},2022-03-01,pass"})
