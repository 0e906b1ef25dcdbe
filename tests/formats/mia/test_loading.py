"""With every market process off, as in a new installation."""

from datetime import date

from core.exchange.models import FileStatus
from core.exchange.services import receive
from core.scope import acting_as, unscoped
from formats.tables.sources import InputFile
from metering.models import DayValues
from tests import world
from tests.formats.mia.examples import POINT, example
from tests.formats.mia.test_shippers import CSV


def test_only_a_message_with_metering_data_is_loaded_as_such(fleet):
    with acting_as(world.user("TSO").viewer()):
        for data in (example("PORTFOLIO"), example("ALLOCATION"), CSV.encode()):
            file = receive(InputFile("message.txt", data), load=True)
            assert (file.status, file.type[:4]) == (FileStatus.REFUSED, "mia/")
            assert "no market process that is switched on" in str(file.report["faults"])
        hourly = example("HMETERING", [f"23102026 {hour}:00;{POINT};A+;KWH;;;;1,50;;;;H;1;;;;" for hour in (10, 11)])
        assert receive(InputFile("hours.txt", hourly), load=True).status == FileStatus.LOADED
    with unscoped():
        assert list(DayValues.objects.values_list("day", flat=True)) == [date(2026, 10, 23)]
