"""What a planning run is asked, in the form and the API."""

from common.messages import say
from formats.tables.kinds import Date, Text, YesNo
from formats.tables.schema import Column

FROM = Column("from", say("From"), Date(), help=say("The first day for a visit. Default: five working days from now."))
UNTIL = Column("until", say("Until"), Date(), help=say("All that falls due by this day is planned. Default: a year."))
DSO = Column("dso", say("DSO"), Text())
REGION = Column("region", say("Region"), Text())
TECHNICIANS = Column(
    "technicians",
    say("Technicians"),
    Text(10_000),
    help=say("Their e-mail addresses, with commas between them. Default: all."),
)
EVERY_INSTRUMENT = Column("every_instrument", say("Also the other party’s instruments"), YesNo())
RUN = (FROM, UNTIL, DSO, REGION, TECHNICIANS, EVERY_INSTRUMENT)

STATUS = say("Status")
EARLY = say("Early")

NEW, MOVED, SAME, SKIPPED = "new", "moved", "same", "skipped"
EFFECTS = {NEW: say("New plan"), MOVED: say("Moved"), SAME: say("As it was"), SKIPPED: say("Not stored")}
