"""The values of a correction, and of a month's price."""

from common.messages import say
from formats.tables.kinds import Choice, Number, Option, Text, Whole, YesNo
from formats.tables.moments import Moment
from formats.tables.months import Month
from formats.tables.number_rows import NumberRows
from formats.tables.schema import Column, Table
from stations.columns import LINE

STEP, RAMP = "step", "ramp"
SHAPES = Choice((Option(STEP, say("Step: the whole error throughout")), Option(RAMP, say("Ramp: growing from zero"))))
LARGEST_ERROR = 50
MOST_MONTHS = 120

FROM = Column("from", say("From"), Moment(), required=True, help=say("A whole hour. A gas day starts at 06:00."))
UNTIL = Column("until", say("Until"), Moment(), required=True, help=say("Normally the repair."))
SHAPE = Column("shape", say("Shape"), SHAPES, required=True)
ERROR = Column(
    "error_percent",
    say("Error of indication"),
    Number(4, -LARGEST_ERROR, LARGEST_ERROR),
    unit="%",
    help=say("Positive if the line counted too much. Leave it empty to use the control’s curve as found."),
)
ENERGY_ONLY = Column(
    "energy_only",
    say("Only the energy was wrong"),
    YesNo(),
    help=say("As with a wrong calorific value. The volume then stays as measured."),
)
TYPED_MONTHS = NumberRows(
    Table(
        "months",
        say("Energy per month"),
        (
            Column("year", say("Year"), Number(0, 1900, 2200), required=True),
            Column("month", say("Month"), Number(0, 1, 12), required=True),
            Column("energy", say("Energy"), Number(3, -(10**11), 10**11), required=True, unit="kWh"),
        ),
    ),
    most=MOST_MONTHS,
)
TYPED = Column(
    "typed_months",
    say("Energy per month"),
    TYPED_MONTHS,
    help=say("A line per gas month: year; month; all the kWh that the line measured in it, within the period."),
)
REMARK = Column("remark", say("What was wrong"), Text(2_000, multiline=True))
SOURCES = tuple(
    Column(name, label, Whole(1, 2**62))
    for name, label in (
        ("series_check", say("Series check")),
        ("control", say("Control")),
        ("instrument_test", say("Instrument test")),
    )
)
WITHDRAWN = Column(
    "withdrawn", say("Withdrawn"), YesNo(), help=say("Once both parties approve that, the measured values hold again.")
)
CORRECTION = (LINE.but(required=True, help=None), ERROR, FROM, UNTIL, SHAPE, ENERGY_ONLY, TYPED, REMARK, *SOURCES)

CHECKSUM = Column("checksum", say("Checksum"), Text(64), required=True)
OBJECTION = Column("comment", say("What you dispute"), Text(2_000, multiline=True), required=True)

MONTH = Column("month", say("Month"), Month(), required=True, help=say("As 2026-10."))
PRICE = Column("price", say("Price"), Number(4, -1_000, 10_000), required=True, unit="EUR/MWh")
