"""The kinds of notice: what each says, whom it tells, and whether it waits for an answer."""

from dataclasses import dataclass

from common.messages import Message, say
from contacts.models import ContactRole
from core.parties.columns import SIDE
from formats.tables.kinds import Choice, Option, Text, Whole, YesNo
from formats.tables.moments import Moment
from formats.tables.schema import Column
from operations.rules import NOTICE_HOURS
from stations import columns as register

INTERVENTION, MAJOR_WORKS, SWITCHING, COUPLING = "intervention", "major_works", "switching", "coupling"
AUXILIARY_FEED, CONFIGURATION = "auxiliary_feed", "configuration"
NEW_STATION, CHANGED_STATION, CONSULTATION = "new_station", "changed_station", "consultation"

STATION = register.STATION.but(help=None)
DSO = Column("dso", say("DSO"), Text(32), help=say("The party’s code. A DSO may leave it out."))
PLACE = Column("place", say("Name or place of the station"), Text(), required=True)
STARTS = Column("starts_at", say("From"), Moment(past=False), required=True)
ENDS = Column("ends_at", say("Until"), Moment(past=False), required=True)
DESCRIPTION = Column("description", say("Description"), Text(2_000, multiline=True), required=True)
URGENT_REASON = Column(
    "urgent_reason",
    say("Why the repair is urgent"),
    Text(500, multiline=True),
    help=say("Needed if it starts within {hours} hours.", hours=NOTICE_HOURS),
)
BOTH_SWITCH = Column("both_switch", say("Both parties switch"), YesNo(), required=True)
COORDINATOR = Column("coordinator", say("Coordinating party"), SIDE, help=say("Needed if both parties switch."))
COORDINATOR_NAME = Column("coordinator_name", say("Coordinator"), Text(), help=say("Needed if both parties switch."))
INCIDENT = Column("incident", say("Incident"), Whole(1, 10**12), required=True)
OTHER_GOS = Column("other_gos", say("Coupled to GOS"), Text(), required=True)
TSO_LEADER = Column("tso_leader", say("The TSO’s project leader"), Text(), required=True)
DSO_LEADER = Column("dso_leader", say("The DSO’s project leader"), Text(), required=True)
# Who is there for each party, in the notice of an agreed visit.
VISIT_PEOPLE = (TSO_LEADER.but(label=say("The TSO’s person")), DSO_LEADER.but(label=say("The DSO’s person")))

_SINCE = STARTS.but(required=False, help=say("Default: now."))
_WORKS = DESCRIPTION.but(label=say("Works"))
_PROJECT = (_SINCE, _WORKS, TSO_LEADER, DSO_LEADER)


@dataclass(frozen=True)
class NoticeKind:
    """A kind of notice, with its fields and the role of the contacts that it `tells`.

    One without `ENDS` among its columns lasts until its sender ends it. A `joint` one waits for confirmation.
    """

    label: Message
    about: Message
    columns: tuple[Column, ...]
    tells: str = ContactRole.DISPATCHING
    joint: bool = False

    def has(self, column: Column) -> bool:
        return any(each.name == column.name for each in self.columns)


KINDS = {
    INTERVENTION: NoticeKind(
        say("Planned intervention"),
        say(
            "Work on your own equipment in the other party’s station, at least {hours} hours ahead.", hours=NOTICE_HOURS
        ),
        (STATION, STARTS, ENDS, DESCRIPTION.but(label=say("Tasks")), URGENT_REASON),
    ),
    MAJOR_WORKS: NoticeKind(
        say("Major works"),
        say("Works that affect the other party’s network. They are planned together, so that party confirms."),
        (STATION, STARTS, ENDS, _WORKS),
        joint=True,
    ),
    SWITCHING: NoticeKind(
        say("Switching"),
        say("If both parties switch, one coordinates and the other confirms. If you switch alone, this informs."),
        (STATION, STARTS, ENDS, BOTH_SWITCH, COORDINATOR, COORDINATOR_NAME, DESCRIPTION),
    ),
    COUPLING: NoticeKind(
        say("Coupling of two GOS"),
        say("Only in an emergency, so report the incident first. End the notice at the return to normal."),
        (STATION, OTHER_GOS, INCIDENT, _SINCE, DESCRIPTION),
    ),
    AUXILIARY_FEED: NoticeKind(
        say("Auxiliary feed"),
        say("An auxiliary feed is in use. End the notice at the return to normal."),
        (STATION, _SINCE, DESCRIPTION),
    ),
    CONFIGURATION: NoticeKind(
        say("Special configuration"),
        say("Your network is set up in a way that affects the other party. End the notice at the return to normal."),
        (STATION, _SINCE, DESCRIPTION),
    ),
    NEW_STATION: NoticeKind(
        say("New station"),
        say("Confirms in writing that a station is to be built. It need not be in the register."),
        (DSO, PLACE, *_PROJECT),
        ContactRole.CONTRACT,
        joint=True,
    ),
    CHANGED_STATION: NoticeKind(
        say("Change to a station"),
        say("Confirms in writing that a station is to be changed."),
        (STATION, *_PROJECT),
        ContactRole.CONTRACT,
        joint=True,
    ),
    CONSULTATION: NoticeKind(
        say("Forecast consultation"),
        say("The parties meet in the second quarter, before the DSO gives its offtake forecasts."),
        (DSO, STARTS, ENDS, DESCRIPTION),
        ContactRole.CONTRACT,
        joint=True,
    ),
}
KIND_CHOICE = Choice(tuple(Option(name, kind.label) for name, kind in KINDS.items()))
KIND = Column("kind", say("Notice"), KIND_CHOICE, required=True)
# Every column of any kind, once.
NOTICE_COLUMNS = (
    *(STATION, DSO, PLACE, STARTS, ENDS, DESCRIPTION, URGENT_REASON, BOTH_SWITCH, COORDINATOR, COORDINATOR_NAME),
    *(INCIDENT, OTHER_GOS, TSO_LEADER, DSO_LEADER),
)
# These kinds are announced ahead, so a date in the past is unlikely.
WORKS = (INTERVENTION, MAJOR_WORKS, SWITCHING)
# These report how the network is set up. Once that is so, it can have no other start.
SET_UPS = (COUPLING, AUXILIARY_FEED, CONFIGURATION)
# A project can take years, so a calendar shows only its first day.
PROJECTS = (NEW_STATION, CHANGED_STATION)
