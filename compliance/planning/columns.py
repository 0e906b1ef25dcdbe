"""The fields of a plan and of unit costs, for forms and the API alike."""

from common.messages import LANGUAGES, say
from compliance.columns import COST_KIND
from compliance.labels import WORK_KINDS
from compliance.planning.forecast.costs import ASSUMED
from formats.tables.kinds import Choice, Date, Number, Option, Text
from formats.tables.schema import Column

WORK_KIND = Choice(tuple(Option(str(kind), label) for kind, label in WORK_KINDS.items()))

KIND = Column("kind", say("Work"), WORK_KIND, required=True)
SERIAL = Column(
    "serial", say("Serial number"), Text(160), help=say("Of the meter or the instrument, if the work is for one.")
)
DATE = Column("date", say("Planned on"), Date(), required=True)
ASSIGNEE = Column(
    "assignee", say("Person"), Text(254), help=say("The e-mail address of a user of your own party. Default: yours.")
)
NOTE = Column("note", say("Remark"), Text(500, multiline=True), help=say("The TSO and the station’s DSO both read it."))

UNIT_COSTS = tuple(
    Column(
        kind,
        COST_KIND.labels[kind],
        Number(2, 0, 10**6),
        unit="EUR",
        help=say("If left empty, {amount} euro is assumed.", amount=amount),
    )
    for kind, amount in ASSUMED.items()
)

MINE, ALL = "mine", "all"
FEED_CONTENT = Choice((Option(MINE, say("The work planned for me")), Option(ALL, say("All planned work"))))
FEED_LANGUAGES = list(LANGUAGES.items())
