"""The list columns of instruments, their placements and their tests."""

from common.messages import say
from compliance.cells import REASON, VOIDED, remarks_html, with_marks
from compliance.columns import VERDICT
from compliance.columns.instruments import INSTRUMENT_PLACEMENTS, INSTRUMENT_TESTS, KIND
from compliance.instruments.queries import INSTRUMENT_STATUSES
from core.ui.cells import DUE, ListColumn, url
from stations.cells import NAME, STATION

INSTRUMENT = ListColumn("instrument", say("Instrument"), link=lambda row: url("instrument", row["id"]), style="code")
INSTRUMENT_KIND = ListColumn.of(KIND)
LINE = ListColumn.of(INSTRUMENT_PLACEMENTS["line"])
STATUS = ListColumn("status", say("Status"), INSTRUMENT_STATUSES, style="status", sort="due")
INSTRUMENT_COLUMNS = (INSTRUMENT, INSTRUMENT_KIND, STATUS, DUE, STATION, NAME, LINE, REASON)

TEST_COLUMNS = (
    ListColumn.of(INSTRUMENT_TESTS["date"], link=lambda row: url("instrument-test", row["id"])),
    ListColumn("instrument", say("Instrument"), style="code"),
    INSTRUMENT_KIND,
    STATION,
    ListColumn.of(INSTRUMENT_TESTS["verdict"], html=with_marks("verdict", VERDICT.labels), style="term"),
    *(ListColumn.of(INSTRUMENT_TESTS[name]) for name in ("tested_by", "standard", "seal")),
    ListColumn("not_counted", say("Remark"), style="prose", sort="", html=remarks_html),
    VOIDED,
    ListColumn.of(INSTRUMENT_TESTS["second_standard"], on_page=False),
    ListColumn.of(INSTRUMENT_TESTS["certificate"], on_page=False),
    ListColumn("remark", say("Own remark"), on_page=False),
)
