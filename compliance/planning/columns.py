"""The fields of a plan and of unit costs, for forms and the API alike."""

from enum import StrEnum

from common.messages import LANGUAGES, say
from compliance.columns import COST_KIND
from compliance.labels import WORK_KINDS
from compliance.planning.forecast.costs import ASSUMED
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, YesNo
from formats.tables.schema import Column

WORK_KIND = Choice(tuple(Option(str(kind), label) for kind, label in WORK_KINDS.items()))


class State(StrEnum):
    """How far the parties are with a plan's date. `DONE` is never stored: it is a plan's `progress`."""

    DRAFT = "draft"
    PROPOSED = "proposed"
    AGREED = "agreed"
    DECLINED = "declined"
    DONE = "done"


STATE = Choice(
    (
        Option(State.DRAFT.value, say("Draft")),
        Option(State.PROPOSED.value, say("Proposed")),
        Option(State.AGREED.value, say("Agreed")),
        Option(State.DECLINED.value, say("Declined")),
        Option(State.DONE.value, say("Done")),
    )
)
# The states in which the other party has the date in its calendar.
SHARED_STATES = (State.PROPOSED, State.AGREED)
# How many series checks after the next one can be planned.
MOST_AHEAD = 3

KIND = Column("kind", say("Work"), WORK_KIND, required=True)
SERIAL = Column(
    "serial", say("Serial number"), Text(160), help=say("Of the meter or the instrument, if the work is for one.")
)
DATE = Column("date", say("Planned on"), Date(), required=True)
ASSIGNEE = Column(
    "assignee", say("Person"), Text(254), help=say("The e-mail address of a user of your own party. Default: yours.")
)
NOTE = Column("note", say("Remark"), Text(500, multiline=True), help=say("The TSO and the station’s DSO both read it."))
PINNED = Column("pinned", say("Pinned"), YesNo(), help=say("Planning again leaves a pinned date as it is."))
PROPOSE = Column(
    "propose", say("Propose it to the other party"), YesNo(), help=say("Until then the plan is a draft. Default: no.")
)
AHEAD = Column(
    "ahead",
    say("Checks before this one"),
    Whole(0, MOST_AHEAD),
    help=say("For a later series check: how many fall due before it. Default: 0, the next one."),
)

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
