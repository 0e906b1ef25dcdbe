"""How plans and forecast work are selected, on pages and in the API alike."""

from dataclasses import replace

from common.dates import iso_date
from common.faults import BadValue
from common.messages import say
from common.status import OBLIGATION_STATUSES
from common.text import shorten
from compliance.labels import OBLIGATION_KINDS, WORK_KINDS
from compliance.planning.agreeing.queries import BY_STATE
from compliance.planning.columns import PINNED
from core.parties.queries import BY_DSO
from core.scope import current_viewer
from core.ui.selection import Filter, whole_number, yes_or_no


def _me(text: str) -> int | None:
    if not yes_or_no(text):
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options="yes"))
    return current_viewer().user_id


BY_KIND = Filter("kind", say("Work"), choices=OBLIGATION_KINDS)
BY_YEAR = Filter("year", say("Year"), parse=whole_number)
MINE = Filter("mine", say("Planned for"), "person_id", choices={"yes": say("Me")}, parse=_me)

PLANNED = Filter("planned", say("Planned"), choices={"no": say("Unplanned"), "yes": say("Planned")}, parse=yes_or_no)

CALENDAR_FILTERS = (replace(BY_KIND, choices=WORK_KINDS), BY_DSO, MINE)
PLAN_FILTERS = (
    *CALENDAR_FILTERS,
    Filter("status", say("Status"), choices=OBLIGATION_STATUSES),
    BY_STATE,
    Filter.on(PINNED),
    *Filter.period("date"),
    Filter("due_from", say("Due from"), "due", "gte", parse=iso_date),
    Filter("due_to", say("Due until"), "due", "lte", parse=iso_date),
)
# The person and the note are not searched: a match would give away what `PLAN_ROWS` hides of another DSO.
PLAN_SEARCH = ("station__search_text", "serial")
WORK_FILTERS = (BY_KIND, BY_DSO, *Filter.period("date"))
