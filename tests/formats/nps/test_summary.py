from formats.readings.summary import summarise
from tests.formats.nps.samples import EAN, export, gas_day, read
from tests.formats.nps.test_totals import CALCULATED, CONSUMPTION, PHYSICAL


def test_totals_count_only_the_access_points_own_offtake_and_that_once():
    def totals(*body, number):
        return {unit: str(total) for unit, total in summarise(read(export(*body, number=number))).totals.items()}

    sub_meter, injection = gas_day(c3=f"SUB({EAN})", c4="7"), gas_day(c7="E12-E18")
    assert totals(gas_day(), gas_day(), sub_meter, injection, number=91) == {"KWH": "36.00"}
    assert totals(CALCULATED, PHYSICAL, number=94) == {"KWH": "1234.50"}
    low, whole = CONSUMPTION.replace("E07-E11", "E07-E10"), CONSUMPTION.replace("E07-E11", "E07-B37")
    assert totals(CONSUMPTION, low, CONSUMPTION.replace("E12-E17", "E12-E18"), number=95) == {"KWH": "1624"}
    assert totals(CONSUMPTION, low, whole.replace(";812;", ";1624;"), number=95) == {"KWH": "1624"}
