"""The fields of the forms and routes for metering points and access points."""

from dataclasses import replace

from common.messages import say
from core.parties.columns import DSO_COLUMN
from formats.tables.identifiers import Gs1, Identifier
from formats.tables.kinds import Choice, Option, Text, Whole
from formats.tables.schema import Column
from stations import columns as of_stations

WAITING, LINKED, SET_ASIDE = "waiting", "linked", "set_aside"
STATES = Choice((Option(WAITING, say("Waiting")), Option(LINKED, say("Linked")), Option(SET_ASIDE, say("Set aside"))))

EAN = Column("ean", say("EAN"), Gs1(), required=True)
NAME = Column("name", say("Name"), Text(100))
DSO = replace(DSO_COLUMN, required=False)
COMMODITY = Column(
    "commodity", say("Commodity"), Choice((Option("gas", say("Gas")), Option("electricity", say("Electricity"))))
)
GOS = Column("gos", say("Aggregated station (GOS)"), Text(100), help=say("One on which the DSO has a station."))
ACCESS_POINT = (EAN, NAME, DSO, COMMODITY, GOS)

STATION = replace(of_stations.STATION, help=None)
LINE = Column("line", say("Line"), of_stations.LINE.kind, help=say("Leave it empty if the values are a total."))
NODE = Column("node", say("Node"), Identifier(40), help=say("With no line and no node, it is the station’s total."))
FILE = Column("file", say("File"), Whole(1, 10**9), required=True)
