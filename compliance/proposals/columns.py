"""The fields of a rejection and of a move."""

from common.messages import say
from compliance.columns import REASON as _REASON
from core.parties.columns import DSO_COLUMN
from formats.tables.identifiers import StationCodes
from formats.tables.kinds import YesNo
from formats.tables.schema import Column
from stations.columns import CHANGES

REASON = _REASON.but(required=True, help=say("The DSO reads it."))
OF_DSO = DSO_COLUMN.but(required=False, help=None)

MOVE = (
    DSO_COLUMN.but(name="from_dso", label=say("From DSO"), help=None),
    DSO_COLUMN.but(name="to_dso", label=say("To DSO"), help=None),
    CHANGES["from"].but(help=say("The first day of the new DSO.")),
    Column(
        "spares",
        say("Hand over the stock"),
        YesNo(),
        help=say("The meters and instruments that have never been placed. The others follow their station."),
    ),
)
STATION_CODES = Column(
    "stations",
    say("Stations"),
    StationCodes(50_000),
    help=say("One station a line. Leave it empty to move all the DSO’s stations."),
)
