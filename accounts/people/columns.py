"""The fields of the forms and the API for users and their requests."""

from accounts.models import Ground
from common.messages import say
from core.parties.columns import LANGUAGE as LANGUAGES
from core.scope import Role
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import Choice, Date, Option, Text, Whole
from formats.tables.schema import Column

ROLES = Choice(
    (
        Option(Role.READER.value, say("Reader")),
        Option(Role.ENGINEER.value, say("Engineer")),
        Option(Role.SPOC.value, say("SPOC")),
        Option(Role.ADMIN.value, say("Admin")),
    )
)
GROUNDS = Choice(
    (
        Option(Ground.REQUEST.value, say("The DSO’s written request")),
        Option(Ground.TECHNICAL.value, say("A technical reason")),
        Option(Ground.BREACH.value, say("Breach after notice")),
    )
)
CORRECTION, OBJECTION = "correction", "objection"
PRIVACY_KINDS = Choice((Option(CORRECTION, say("Correction")), Option(OBJECTION, say("Objection"))))
_LONG = Text(2_000, multiline=True)

NAME = Column("name", say("Name"), Text(), required=True)
EMAIL = Column("email", say("E-mail address"), Email(), required=True, help=say("It is also the user name."))
MOBILE = Column(
    "mobile", say("Mobile number"), Phone(mobile=True), required=True, help=say("For the password and sign-in codes.")
)
PARTY = Column("party", say("Party"), Text(), help=say("The party’s code or name. Default: your own."))
ROLE = Column("role", say("Role"), ROLES)
LANGUAGE = Column("language", say("Language"), LANGUAGES, help=say("Of messages. Default: the party’s."))
USER = (NAME, EMAIL, MOBILE, PARTY, ROLE, LANGUAGE)

GROUND = Column("ground", say("Ground for blocking"), GROUNDS, required=True)
NOTE = Column("note", say("Note"), _LONG, help=say("Such as the letter’s reference. The user and the SPOCs read it."))
SUCCESSOR = Column("successor", say("Who takes over"), Text(254), help=say("An active user of the same party."))
TOKEN = Column("token", say("API token"), Whole(1, 10**15), required=True)

REMARK = Column("remark", say("Remark"), _LONG)
REASON = Column("reason", say("Reason"), _LONG, required=True)
ASKED_ROLE = ROLE.but(kind=Choice(ROLES.options[:-1]), required=True)
RECEIVED_ON = Column(
    "received_on", say("Received"), Date(), help=say("For the admin, who enters a letter. Default: today.")
)
ACCESS_REQUEST = (NAME, EMAIL, MOBILE, PARTY, ASKED_ROLE, LANGUAGE, RECEIVED_ON, REMARK)

KIND = Column("kind", say("Kind"), PRIVACY_KINDS, required=True)
TEXT = Column("text", say("Text"), _LONG, required=True)
ANSWER = Column("answer", say("Answer"), _LONG, required=True)
