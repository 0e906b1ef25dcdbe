from datetime import UTC, datetime
from decimal import Decimal

from formats.readings import Status, Unit
from tests.formats.nps.samples import EAN, GOS, export, faults, read

PERIOD = "01032026 06:00;01042026 05:00"
CALCULATED = (
    f"{EAN};AP LEVEL;B37B31KWH;;E07-B37;{PERIOD};86;B53;KWH;E23;1234,50;1200,00;01042026 05:00;E14-B17;Hal ;{GOS};;;"
)
PHYSICAL = (
    f"{EAN};0731;1-1.8.0;E08-B31;E08-B27;MTQ;E07-B37;01032026 06:00;4000,125;86;B52;01042026 05:00;4107;56;B54;E23;"
    "Hal ;E13-B25;11,52;Z15;"
)
CONSUMPTION = f"{PERIOD};{EAN};A;E08-B31;E07-E11;E12-E17;KWH;E23;812;H;Hal ;"


def test_export_94_has_calculated_values_and_physical_readings():
    check_meter = PHYSICAL.replace("0731", "0732").replace("E13-B25", "E13-B26") + ";;"
    new_meter = PHYSICAL.replace("0731", "0733").replace("01032026 06:00;4000,125;86;B52", ";;;")
    readings = read(export(f"{EAN};CONTRACT-INFO;Site;1;", CALCULATED, PHYSICAL, check_meter, new_meter, number=94))
    assert (readings.type, readings.faults, readings.records) == ("nps/94", [], 4)
    assert [
        (each.register, each.value, each.index_start, each.index_end, each.quality) for each in readings.totals
    ] == [
        ("", Decimal("1234.5"), None, None, "DM"),
        ("meter 0731 counter 1-1.8.0", None, Decimal("4000.125"), 4107, "EC"),
        ("check meter 0732 counter 1-1.8.0", None, Decimal("4000.125"), 4107, "EC"),
        ("meter 0733 counter 1-1.8.0", None, None, 4107, "EC"),
    ]
    first = readings.totals[0]
    assert (first.start, first.end) == (datetime(2026, 3, 1, 5, tzinfo=UTC), datetime(2026, 4, 1, 4, tzinfo=UTC))
    assert (first.point.gos, first.point.description, first.unit, first.status) == (GOS, "Hal", Unit.KWH, 3)


def test_day_totals_are_raw_and_month_totals_validated_though_both_say_original():
    reactive = CONSUMPTION.replace("A;E08-B31", "I;E08-B30").replace("KWH", "KRH")
    missing = CONSUMPTION.replace("E07-E11", "E07-E10").replace(";H;", ";?;")
    for number, status in ((95, Status.RAW), (96, Status.VALIDATED)):
        readings = read(export(CONSUMPTION, reactive, missing, number=number, market=23))
        assert [(each.register, each.time_frame, each.value, each.status) for each in readings.totals] == [
            ("", "HI", 812, status),
            ("inductive", "HI", 812, status),
            ("", "LO", None, Status.NO_DATA),
        ]


def test_a_fault_refuses_its_line_or_its_value_and_a_repeat_counts_once():
    backwards = CONSUMPTION.replace("01042026", "01022026")
    unreadable = CONSUMPTION.replace("KWH;E23;812", "MTQ;E23;8x")
    differing, cut = CONSUMPTION.replace("812", "813"), CONSUMPTION[:-8]
    readings = read(export(CONSUMPTION, CONSUMPTION, differing, backwards, unreadable, cut, number=95))
    assert faults(readings) == [
        ("", 10, ""),
        ("1.6.1.1", 11, ""),
        ("1.6.5", 12, "2"),
        ("1.1.5", 13, "10"),
        ("1.4", 14, ""),
    ]
    assert [(each.line, each.value) for each in readings.totals] == [(9, 812), (13, None)]
