"""The fields of a technician and of an absence in forms and the API. Those of files are in `solver.crew_table`."""

from common.messages import say
from compliance.planning.solver import crew_table
from formats.tables.identifiers import StationCode
from formats.tables.kinds import Date, Text
from formats.tables.schema import Column

PERSON = crew_table.PERSON.but(help=say("The e-mail address or the name of a user of your own party."))
BASE = crew_table.BASE.but(help=say("Where each day starts and ends. Only your own party sees it."))
NEARBY = Column(
    "station",
    say("Station nearby"),
    StationCode(),
    help=say("The base then takes that station’s coordinates, instead of those below."),
)
LATITUDE = crew_table.LATITUDE.but(required=False)
LONGITUDE = crew_table.LONGITUDE.but(required=False)
REGIONS = crew_table.REGIONS.but(kind=Text(2_000))
TECHNICIAN = (PERSON, BASE, NEARBY, LATITUDE, LONGITUDE, REGIONS)

FROM = Column("from", say("From"), Date(), required=True)
UNTIL = Column("until", say("Until"), Date(), help=say("The last day away. Leave it empty for one day."))
ABSENCE = (PERSON, FROM, UNTIL)
