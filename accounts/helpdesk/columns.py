"""The fields of the help desk's forms and API."""

from common.messages import LANGUAGES, say
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import Choice, Date, Option, Text, Whole, YesNo
from formats.tables.moments import Moment
from formats.tables.schema import Column

UNAVAILABILITY, NEWS = "unavailability", "news"
DEFAULT_DAYS_AHEAD = 7

DATE = Column("date", say("Date"), Date(), required=True)
LAST_DATE = Column("last_date", say("Up to and including"), Date(), help=say("Leave it empty for a single day."))
REASON = Column("reason", say("Reason"), Text())

IS_PUBLIC = Column("is_public", say("Public"), YesNo(), help=say("If so, anyone can read it without signing in."))
DESK = (
    Column("phone", say("Telephone"), Phone()),
    Column("email", say("E-mail address"), Email()),
    Column("address", say("Address"), Text(300, multiline=True)),
    IS_PUBLIC,
)

KINDS = Choice((Option(UNAVAILABILITY, say("Planned unavailability")), Option(NEWS, say("News"))))
KIND = Column("kind", say("Kind"), KINDS, required=True)
STARTS = Column("starts_at", say("From"), Moment(past=False), required=True)
ENDS = Column("ends_at", say("Until"), Moment(past=False), required=True)
DAYS_AHEAD = Column(
    "days_ahead",
    say("Days ahead"),
    Whole(0, 365),
    help=say("The banner shows from this many days before the start: {days} if left empty.", days=DEFAULT_DAYS_AHEAD),
)
TEXTS = tuple(
    Column(f"text_{code}", say("Text ({language})", language=name), Text(1_000, multiline=True))
    for code, name in LANGUAGES.items()
)
ANNOUNCEMENT = (KIND, STARTS, ENDS, DAYS_AHEAD, IS_PUBLIC, *TEXTS)
