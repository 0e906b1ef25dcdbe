"""The fields of an answer, for the page and the API alike."""

from common.messages import say
from formats.tables.kinds import Choice, Date, Option, Text, Whole
from formats.tables.schema import Column

ACCEPT, OFFER, DECLINE, TAKE_BACK, WITHDRAW = "accept", "offer", "decline", "take_back", "withdraw"
ANSWERS = Choice(
    (
        Option(ACCEPT, say("Accept")),
        Option(OFFER, say("Offer another date")),
        Option(DECLINE, say("Decline")),
        Option(TAKE_BACK, say("Take the answer back")),
        Option(WITHDRAW, say("Withdraw")),
    )
)

PLAN = Column("id", say("Planned work"), Whole(1, 10**12), required=True)
ANSWER = Column("answer", say("Answer"), ANSWERS, required=True)
SHOWN = Column(
    "date",
    say("Date"),
    Date(),
    required=True,
    help=say("The date that you answer to: for the planner, the offered one. If it has changed since: 409."),
)
OFFERED_DATE = Column("offered_date", say("Date offered"), Date())
REASON = Column("reason", say("Reason"), Text(500, multiline=True))
COUNTERPART = Column(
    "counterpart",
    say("Our person"),
    Text(100),
    help=say("Who is there for your party. A user’s name or e-mail address invites that user. Default: you."),
)
DETAILS = (OFFERED_DATE, REASON, COUNTERPART)
