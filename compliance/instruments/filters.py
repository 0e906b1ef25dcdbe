"""How instruments and their tests are selected, on pages and in the API alike."""

from dataclasses import replace

from common.messages import say
from compliance.columns.instruments import INSTRUMENT, INSTRUMENT_TESTS, KIND
from compliance.instruments.queries import INSTRUMENT_STATUSES
from core.parties.queries import BY_DSO
from core.ui.selection import Filter, yes_or_no
from stations.api import BY_STATION

BY_INSTRUMENT = Filter.on(INSTRUMENT, lookup="iexact")
INSTRUMENT_FILTERS = (
    Filter("status", say("Status"), choices=INSTRUMENT_STATUSES),
    Filter.on(KIND),
    replace(BY_DSO, field="keeper"),
    BY_STATION,
    Filter("standing", say("Standing"), "placement_id", "isnull", parse=lambda text: not yes_or_no(text), hidden=True),
)
INSTRUMENT_SEARCH = ("instrument", "make", "model", "external_id", "seal", "state__placement__station__search_text")
TEST_FILTERS = (Filter.on(KIND), Filter.on(INSTRUMENT_TESTS["verdict"]), BY_STATION, *Filter.period("date"))
TEST_SEARCH = ("instrument", "standard", "second_standard", "certificate", "tested_by")
