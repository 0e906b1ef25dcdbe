"""The list columns of corrections, and their part of other pages."""

from typing import Any

from common.messages import Translator, say
from compliance.columns.instruments import CHROMATOGRAPH
from compliance.energy import columns
from compliance.energy.models import Status
from compliance.energy.queries import CORRECTION_ROWS, STATUSES
from compliance.energy.report import AMOUNT, CORRECTION_KWH, WITHOUT_DATA
from compliance.energy.services.drafts import lines_of
from compliance.instruments.queries import TEST_ROWS
from compliance.instruments.verdict import was_found_off
from compliance.models import Control, InstrumentTest
from compliance.models.answers import field_for
from compliance.models.records import Record
from compliance.rules import Outcome
from core.ui.cells import ListColumn, badge, table, url
from core.ui.i18n import display_value

_LOOKS = {
    Status.DRAFT: "unsigned",
    Status.APPROVED: "accepted",
    Status.DISPUTED: "disputed",
    Status.WITHDRAWN: "closed",
}


def status_badge(status: str, words: Translator) -> str:
    return badge(_LOOKS.get(Status(status), "waiting"), display_value(STATUSES[status], words))


FROM = ListColumn.of(columns.FROM, link=lambda row: url("correction", row["id"]))
OF_A_CORRECTION = (
    ListColumn("line", say("Line")),
    ListColumn.of(columns.UNTIL),
    ListColumn("status", say("Status"), STATUSES, html=lambda row, words: status_badge(row["status"], words)),
    CORRECTION_KWH,
    AMOUNT,
    ListColumn("approved_kwh", say("Approved (kWh)"), style="number", on_page=False),
    ListColumn("hours_without_data", WITHOUT_DATA.label, style="number", on_page=False),
    ListColumn.of(columns.ERROR, on_page=False),
    ListColumn.of(columns.SHAPE, on_page=False),
    ListColumn.of(columns.REMARK, on_page=False),
)


def corrections_context(record: Record, words: Translator, *, has_case: bool) -> dict[str, Any]:
    """Return the corrections that rest on a record and, if it shows a fault, the lines that have none yet."""
    name = field_for(record)
    rows = CORRECTION_ROWS.rows(**{name: record.pk})
    lines = list(dict.fromkeys(lines_of(record))) if not record.voided and (has_case or _was_off(record)) else []
    is_of_one_line = isinstance(record, Control) or (
        isinstance(record, InstrumentTest) and record.instrument.kind != CHROMATOGRAPH
    )
    done = {(row["station"], row["line"]) for row in rows if not row["withdrawn"]}
    return {
        "corrections": table((FROM, *OF_A_CORRECTION), rows, words),
        "to_correct": [x for x in lines[: 1 if is_of_one_line else None] if (x.station.code, x.name) not in done],
        "source": f"{name}={record.pk}",
    }


def _was_off(record: Record) -> bool:
    if isinstance(record, InstrumentTest):
        return record.verdict == Outcome.FAIL or was_found_off(TEST_ROWS.rows(pk=record.pk)[0])
    return isinstance(record, Control) and record.outcome == Outcome.FAIL
