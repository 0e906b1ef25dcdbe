"""The fields of visits, schemes, offtake forecasts, inspections and index readings, for forms and the API alike."""

from decimal import Decimal

from common.messages import say
from contacts.models import ContactRole
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, Year, YesNo
from formats.tables.moments import Moment
from formats.tables.schema import Column
from stations.columns import INDEX

ENDED_AT = Column("ends_at", say("Ended at"), Moment(), help=say("Default: now, or its own end if that has passed."))
REMARK = Column("remark", say("Remark"), Text(500, multiline=True))
VERSION = Column(
    "version", say("Version"), Whole(1, 10**9), help=say("The version that you read. If it has changed since: 409.")
)
REASON = Column("reason", say("Reason"), Text(500, multiline=True))
DECLINE = (REASON.but(required=True),)
OFFERED_TIMES = (
    Column("offered_starts_at", say("Start offered"), Moment(past=False), required=True),
    Column("offered_ends_at", say("End offered"), Moment(past=False), help=say("Default: it lasts just as long.")),
)
OFFER = (*OFFERED_TIMES, REASON)

VISITOR = Column("visitor", say("Visitor"), Text(), required=True)
MOBILE = Column("mobile", say("Mobile number"), Text(30))
PURPOSE = Column("purpose", say("Purpose"), Text(200))
COMPETENT = Column(
    "competent", say("Competent"), YesNo(), required=True, help=say("Your party vouches for the visitor’s competence.")
)
VISIT = (VISITOR, MOBILE, PURPOSE)
ENTERED_AT = Column("entered_at", say("Signed in"), Moment())
LEFT_AT = Column("left_at", say("Signed out"), Moment(), help=say("Default: now."))
ARRANGEMENT = Column(
    "arrangement",
    say("Key arrangements"),
    Text(1_000, multiline=True),
    help=say("Who holds which key, and how to get in. Both parties read this."),
)

_PRESSURE = Number(3, Decimal("0.001"), 250)
PRESSURES = (
    Column("mop", say("MOP"), _PRESSURE, required=True, unit="bar", help=say("Maximum operating pressure.")),
    Column("top", say("TOP"), _PRESSURE, required=True, unit="bar", help=say("Temporary operating pressure.")),
    Column("mip", say("MIP"), _PRESSURE, required=True, unit="bar", help=say("Maximum incidental pressure.")),
)
SETTINGS = Column(
    "settings", say("Set points"), Text(4_000, multiline=True), required=True, help=say("One device on each line.")
)
PROBLEM = Column("problem", say("Problem"), Text(2_000, multiline=True), required=True)
SOLUTION = Column(
    "solution",
    say("Solution"),
    Text(2_000, multiline=True),
    required=True,
    help=say("If you change the other party’s text, that party has to agree again."),
)

YEAR = Column("year", say("Year"), Year(2000), help=say("The year in which it is due. Default: this one."))
PEAK = Column("peak", say("Highest hourly offtake"), Whole(0, 100_000_000), required=True, unit="m³(n)/h")
VOLUME = Column("volume", say("Annual offtake"), Whole(0, 10**11), unit="m³(n)")
OUTLOOK = Column(
    "outlook",
    say("Outlook"),
    Text(2_000, multiline=True),
    help=say("Later years, and any adaptation or investment that they call for."),
)
FORECAST = (PEAK, VOLUME, OUTLOOK)

# Each category is also the role of the contacts who are reminded.
CATEGORY_CHOICE = Choice(
    (
        Option(ContactRole.CATHODIC_PROTECTION.value, say("Cathodic protection")),
        Option(ContactRole.GAS_QUALITY.value, say("Gas quality and odorisation")),
        Option(ContactRole.MAINTENANCE.value, say("Other maintenance")),
    )
)
TITLE = Column("title", say("Inspection"), Text(), required=True)
CATEGORY = Column(
    "category", say("Field of work"), CATEGORY_CHOICE, required=True, help=say("Decides which contacts are reminded.")
)
MONTHS = Column("months", say("Interval in months"), Whole(1, 600), required=True)
FIRST_DUE = Column("first_due", say("First due on"), Date(), required=True, help=say("Counts until it has been done."))
STOPPED_ON = Column("stopped_on", say("No longer needed from"), Date())
INSPECTION = (TITLE, CATEGORY, MONTHS, FIRST_DUE, STOPPED_ON)
DONE_ON = Column("date", say("Done on"), Date(past=True), required=True)
REFERENCE = Column("reference", say("Reference"), Text())

READ_AT = Column("read_at", say("Read at"), Moment(), required=True)
METER_INDEX = Column("index", say("Index of the meter"), INDEX, required=True, unit="m³")
CONVERTED = Column("converted", say("Converted counter"), INDEX, unit="m³(n)")
INDEX_READING = (READ_AT, METER_INDEX, CONVERTED, REMARK)
