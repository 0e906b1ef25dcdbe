"""What a levelling is asked, for the page and the API alike."""

from common.messages import say
from common.types import Values
from compliance.planning.levelling.proposal import BOTH, BUDGET, CAPACITY, Cause
from core.parties.columns import DSO, TSO
from core.scope import current_viewer
from formats.tables.kinds import Choice, Option, Text, Whole
from formats.tables.schema import Column

PAYER = Choice(
    (Option(TSO, say("The TSO’s")), Option(DSO, say("The DSO’s")), Option(BOTH, say("Both parties’ together")))
)
BY_DSO = Column("dso", say("Stations of"), Text(100))
QUESTION = (
    Column(BUDGET, say("Budget a year"), Whole(1, 10**9), unit="EUR", help=say("For revisions, not series checks.")),
    Column("payer", say("Whose budget"), PAYER, help=say("The owner of the metering bears a revision.")),
    Column(CAPACITY, say("Revisions a year"), Whole(1, 100_000), help=say("What the bench can take, whoever pays.")),
    Column("years", say("Years ahead"), Whole(1, 15), help=say("After the rest of this year.")),
    Column("reach", say("Years early, at most"), Whole(1, 10), help=say("In calendar years.")),
    BY_DSO,
)
CAUSES = {
    Cause.THIS_YEAR: say("This year’s work cannot move: it is done, planned, overdue or due."),
    Cause.FIXED: say("Too much of its work cannot move, such as planned or corrective work."),
    Cause.TOO_SOON: say("It is too late to bring its work forward to this year."),
    Cause.NO_ROOM: say("The earlier years within reach have no room left."),
}


def with_defaults(values: Values) -> Values:
    payer = TSO if current_viewer().is_tso else DSO
    defaults = {BUDGET: None, CAPACITY: None, "payer": payer, "years": 10, "reach": 5, "dso": ""}
    return {name: values.get(name) or default for name, default in defaults.items()}
