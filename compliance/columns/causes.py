"""The columns of a failed series check's cause."""

from common.messages import say
from formats.tables.kinds import Choice, Date, Option, Text
from formats.tables.schema import Column

CAUSE_KIND = Choice(
    (
        Option("meter", say("A meter")),
        Option("instrument", say("A converter or a transmitter")),
        Option("valve", say("A leaking valve")),
        Option("run", say("The run itself")),
    )
)
OUTSIDE_THE_METERS = ("instrument", "valve", "run")
CAUSE = (
    Column("kind", say("Cause"), CAUSE_KIND, required=True),
    Column("description", say("What was found, and done about it"), Text(1_000, multiline=True), required=True),
)
# A column of the file's series checks, so that `assess` sees in an export what the portal sees. It is never loaded.
CAUSE_ACCEPTED_ON = Column(
    "cause_accepted_on",
    say("Cause accepted on"),
    Date(past=True),
    help=say("When both parties had accepted a cause outside the meters. It is not loaded."),
    nl="Oorzaak aanvaard op",
    fr="Cause acceptée le",
)
