"""Filters for obligations and answers, shared by their lists and the API."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from common.dates import iso_date, today
from common.faults import BadValue, Refused
from common.messages import say
from common.status import OBLIGATION_STATUSES
from common.text import tidy
from compliance.labels import OBLIGATION_KINDS
from compliance.models import AcceptanceState
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from core.ui.selection import Filter, yes_or_no
from stations.queries import BY_REGION

DUE_FILTERS = (
    Filter("status", say("Status"), choices=OBLIGATION_STATUSES),
    Filter("kind", say("Work"), choices=OBLIGATION_KINDS),
    BY_DSO,
    replace(BY_REGION, field="station__region"),
    Filter("due_from", say("Due from"), "due", "gte", parse=iso_date),
    Filter("due_to", say("Due until"), "due", "lte", parse=iso_date),
)
DUE_SEARCH = ("station__search_text", "serial")
RECORD_TYPES = {
    "control": say("Control"),
    "series_check": say("Series check"),
    "placement": say("Placement"),
    "cost": say("Cost"),
    "instrument_test": say("Instrument test"),
}
ACCEPTANCE_FILTERS = (
    Filter("state", say("Status"), choices=dict(AcceptanceState.choices)),
    Filter("side", say("Answer of"), choices=SIDE.labels),
    Filter("waits", say("Waits for an answer"), choices={"yes": say("Yes"), "no": say("No")}, parse=yes_or_no),
    Filter("type", say("Record"), choices=RECORD_TYPES),
    BY_DSO,
)


def as_of_in(query: Mapping[str, Any]) -> date:
    try:
        return iso_date(text) if (text := tidy(query.get("as_of", ""))) else today()
    except BadValue as error:
        raise Refused.because(error.message, "as_of") from None
