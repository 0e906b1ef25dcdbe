"""The fields of the market's own forms and routes."""

from common.messages import say
from formats.tables.identifiers import Gs1, ReceiverId
from formats.tables.kinds import Choice, Date, Option, Text, YesNo
from formats.tables.schema import Column

PROCESSES = Choice(
    (
        Option("allocation", say("Allocation")),
        Option("toe", say("Transfer of energy")),
        Option("reconciliation", say("Reconciliation")),
    )
)
EDITION = Column(
    "edition",
    say("Edition of the allocation"),
    Choice((Option("mig6", say("MIG 6, in force")), Option("mia21", say("MIA 2.1, of 2016")))),
    required=True,
    help=say("A month that has been opened keeps its edition."),
)
SWITCHES = (*(Column(name, label, YesNo(), required=True) for name, label in PROCESSES.labels.items()), EDITION)

ROLES = Choice(
    (
        Option("shipper", say("Shipper")),
        Option("supplier", say("Supplier")),
        Option("brp", say("Balance responsible party")),
        Option("fsp", say("Flexibility service provider")),
    )
)
ROLE = Column("role", say("Role"), ROLES, required=True)
PARTICIPANT = (
    Column("name", say("Name"), Text(), required=True),
    ROLE,
    Column("gln", say("GLN"), Gs1(size=13), required=True),
    Column(
        "enterprise_number",
        say("Enterprise number"),
        ReceiverId(),
        help=say("The transfer of energy knows a company by this."),
    ),
    Column("active_from", say("Active from"), Date(), help=say("Leave it empty if it has no limit.")),
    Column("active_until", say("Active up to and including"), Date()),
)
