"""The fields of an incident and of what is added to it, for forms and the API alike."""

from common.messages import say
from formats.tables.kinds import Choice, Option, Text
from formats.tables.moments import Moment
from formats.tables.schema import Column

MOST_STATIONS = 500

CATEGORIES = Choice(
    (
        Option("upstream", say("Upstream, on the transmission network")),
        Option("station_tso", say("In a station that the TSO operates")),
        Option("station_dso", say("In a station that the DSO operates")),
        Option("downstream", say("Downstream, on the distribution network")),
        Option("pressure", say("Pressure outside the normal values")),
        Option("gas_quality", say("Gas quality")),
        Option("other", say("Other")),
    )
)
# These can start on the transmission network, and so reach the stations of several DSOs.
SPREADING = ("upstream", "pressure", "gas_quality")

SEVERITIES = Choice(
    (
        Option("low", say("Low")),
        Option("medium", say("Medium")),
        Option("high", say("High")),
        Option("critical", say("Critical")),
    )
)
USUAL_SEVERITY = "high"

STATION = Column("station", say("Station"), Text(140), required=True, help=say("Its number or its name."))
CATEGORY = Column("category", say("Category"), CATEGORIES, required=True)
SUMMARY = Column("summary", say("What is happening?"), Text(200), required=True)
SEVERITY = Column("severity", say("Severity"), SEVERITIES, help=say("Default: high."))
DETECTED_AT = Column("detected_at", say("Detected"), Moment(past=False), help=say("Default: now."))
BEGAN_AT = Column("began_at", say("Began"), Moment(past=False), help=say("Default: when it was detected."))
DESCRIPTION = Column("description", say("Details"), Text(4000, multiline=True))
MEASURES = Column("measures", say("Measures taken"), Text(2000, multiline=True))
REPORT = (STATION, CATEGORY, SUMMARY, SEVERITY, BEGAN_AT, DETECTED_AT, DESCRIPTION, MEASURES)

TEXT = Column("text", say("Text"), Text(2000, multiline=True), required=True)
REMARK = TEXT.but(label=say("Remark"), required=False)
NOTE_KIND = Column(
    "kind",
    say("Kind"),
    Choice((Option("note", say("Note")), Option("measure", say("Measure taken")))),
    help=say("Default: a note."),
)
FOR_DSO = Column("dso", say("Only for"), Text(100), help=say("One DSO. If left empty, every DSO in this incident."))
CALLED = Column("party", say("Dispatching of"), Text(100), required=True)
SPOKE_TO = Column("name", say("Spoke to"), Text(100))
