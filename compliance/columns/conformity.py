"""The columns of an installation's conformity with Synergrid's general rules (annex 2, §3)."""

from common.messages import say
from compliance.columns.common import DATE, REFERENCE
from formats.tables.kinds import Choice, Option, Text
from formats.tables.schema import Column

CONFORMS, DOES_NOT_CONFORM = "conforms", "does_not_conform"
RESULT = Choice((Option(CONFORMS, say("Conforms")), Option(DOES_NOT_CONFORM, say("Does not conform"))))
CONFORMITY = (
    Column(
        "installation",
        say("What was installed"),
        Text(),
        required=True,
        help=say("Such as the whole station, or line 3. Your party’s next assessment of it replaces this one."),
    ),
    DATE.but(label=say("Assessed on")),
    Column("result", say("Result"), RESULT, required=True),
    Column("rules", say("Edition of the rules"), Text()),
    Column("assessed_by", say("Assessed by"), Text(), help=say("A department or an inspection body.")),
    REFERENCE,
    Column("shortcomings", say("Shortcomings and remarks"), Text(2_000, multiline=True)),
)
