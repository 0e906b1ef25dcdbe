"""List columns for obligations, findings and work, on their own lists and on the pages of a station or a meter."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from html import escape
from urllib.parse import urlencode

from common.messages import Message, Translator, say
from common.status import OBLIGATION_STATUSES, STATUSES
from compliance import labels
from compliance.columns import CONTROLS, COSTS, OUTCOME, SERIES_CHECKS, VERDICT
from compliance.models import ReportState
from compliance.rules import FindingCode
from compliance.rules.scope import Origin
from compliance.short_reasons import short_reason
from core.parties.columns import SIDE
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, badge, url
from core.ui.rows import Row
from core.ui.selection import Choices
from stations.cells import SERIAL, STATION, station_link

EDIT = say("Edit")


AUTHOR = ListColumn("author", say("Recorded by"), SIDE.labels)
DUE_STATUS = ListColumn("status", say("Status"), OBLIGATION_STATUSES, style="status", sort="due")
WORK = ListColumn("kind", say("Work"), labels.OBLIGATION_KINDS, style="term")
REASON = ListColumn("reason", say("Why"), style="prose", sort="")


def reason_on_request(row: Row, words: Translator) -> str:
    """Render the short reason, which unfolds to the full one."""
    short, full = (escape(words(each)) for each in (short_reason(row["reason"]), row["reason"]))
    return full if short == full else f'<details class="why"><summary>{short}</summary> {full}</details>'


SHORT_REASON = replace(REASON, html=reason_on_request)


def _station_status(row: Row, words: Translator) -> str:
    doubt = " " + badge("doubt", words(say("In doubt"))) if row["in_doubt"] else ""
    return badge(row["status"], words(STATUSES[row["status"]])) + doubt


STATION_STATUS = ListColumn("status", say("Status"), STATUSES, html=_station_status, sort="standing__urgency")


def where_to_supply(row: Row, then: str = "") -> str | None:
    """Return the page on which the viewer can supply a finding's missing fact, if there is one."""
    code, station = row["code"], row["station"]
    if code in (FindingCode.UNKNOWN_SERIAL, FindingCode.UNKNOWN_START, FindingCode.UNKNOWN_PLACEMENT_DATE):
        return url("placement-edit", row["placement_id"]) + then
    if code == FindingCode.NO_METER:
        return f"{url('station', station)}#lines"
    if code not in labels.MISSING_FACTS:
        return None
    if row["meter_id"]:
        return f"{url('meter', row['meter_id'])}#controls"
    page = {FindingCode.UNKNOWN_VOLUME: "volume-add", FindingCode.UNKNOWN_SERIES_START: "series-check-add"}
    may_supply = current_viewer().is_tso or code != FindingCode.UNKNOWN_SERIES_START
    return url(page.get(code, "station-edit"), station) + then if may_supply else None


def fill_in_column(back: str = "") -> ListColumn:
    """Return a column that links to where a missing fact is filled in. The form then returns to `back`."""
    then = f"?{urlencode({'next': back})}" if back else ""

    def html(row: Row, words: Translator) -> str:
        if row["code"] == labels.DRIFT:
            return f'<a href="{escape(url("drift", row["station"]))}">{escape(words(say("Drift")))}</a>'
        if row["code"] == FindingCode.UNCONFIRMED_CHECK:
            page = f"{url('declared-checks')}?{urlencode({'station': row['station']})}"
            return f'<a href="{escape(page)}">{escape(words(say("Declared series checks")))}</a>'
        if row["code"] == labels.RESTS_ON_DISPUTE:
            return f'<a href="{url("answers")}?state=disputed">{escape(words(say("Answers")))}</a>'
        if target := where_to_supply(row, then):
            return f'<a href="{escape(target)}">{escape(words(say("Fill in")))}</a>'
        return escape(words(say("Ask the TSO"))) if row["code"] in labels.MISSING_FACTS else ""

    return ListColumn("action", say("Action"), style="action", sort="", html=html, exported=False)


FINDING = ListColumn("message", say("Finding"), style="prose", sort="")


def remarks_html(row: Row, words: Translator) -> str:
    why: Message | None = row["not_counted"]
    lines = (row["remark"], words(say("Does not count: {why}.", why=why)) if why else "")
    return "<br>".join(map(escape, filter(None, lines)))


def with_marks(name: str, labels: Choices) -> Callable[[Row, Translator], str]:
    """Return a renderer for a record's result and its declared and signed badges. A voided one shows only that."""

    def html(row: Row, words: Translator) -> str:
        if row["voided"]:
            return badge("voided", words(say("Voided")))
        marks = [badge(row[name], words(labels[row[name]]))]
        marks += [badge("declared", words(say("Declared")))] if row.get("declared") else []
        marks += [badge("issued", words(say("Signed")))] if row["issued"] else []
        return " ".join(marks)

    return html


VOIDED = ListColumn("voided", say("Voided"), on_page=False)
CONTROL_COLUMNS = (
    ListColumn.of(CONTROLS["date"], link=lambda row: url("control", row["id"])),
    SERIAL,
    ListColumn.of(CONTROLS["kind"]),
    ListColumn.of(CONTROLS["outcome"], html=with_marks("outcome", OUTCOME.labels), style="term"),
    *(ListColumn.of(CONTROLS[name]) for name in ("bench", "technique", "certificate")),
    ListColumn("not_counted", say("Remark"), style="prose", sort="", html=remarks_html),
    VOIDED,
    ListColumn("remark", say("Own remark"), on_page=False),
)


SERIES_CHECK_COLUMNS = (
    ListColumn.of(SERIES_CHECKS["date"], link=lambda row: url("series-check", row["id"])),
    STATION,
    ListColumn("serial_a", say("Meter A"), style="code"),
    ListColumn.of(SERIES_CHECKS["volume_a"]),
    ListColumn("serial_b", say("Meter B"), style="code"),
    ListColumn.of(SERIES_CHECKS["volume_b"]),
    ListColumn("deviation_percent", say("Deviation (%)"), style="number", sort=""),
    ListColumn.of(SERIES_CHECKS["verdict"], html=with_marks("verdict", VERDICT.labels), style="term"),
    VOIDED,
    ListColumn.of(SERIES_CHECKS["remark"], on_page=False),
)


CASE_COLUMNS = (
    ListColumn("date", say("Failed on"), style="date", link=lambda row: url("series-check", row["series_check"])),
    ListColumn("status", say("Status"), labels.CASE_STATUSES, style="status"),
    ListColumn("deadline", say("Deadline"), style="date"),
    ListColumn("serial_a", say("Meter A"), style="code"),
    ListColumn("serial_b", say("Meter B"), style="code"),
    ListColumn("deviation_percent", say("Deviation (%)"), style="number", sort=""),
    ListColumn("closed_on", say("Settled on"), style="date"),
)
REPORT_COLUMNS = (
    ListColumn("state", say("Status"), dict(ReportState.choices), style="status"),
    ListColumn("issued_at", say("Issued on"), style="date"),
    ListColumn("signer", say("Signed by"), sort=""),
    ListColumn("reason", say("Reason"), style="lines", sort=""),
)


def _used(row: Row, words: Translator, *origins: Origin) -> str:
    return " " + badge("issued", words(say("Used"))) if row["used"] in origins else ""


def _entered(row: Row, words: Translator) -> str:
    return (
        "" if row["volume"] is None else escape(words.value(Decimal(row["volume"]))) + _used(row, words, Origin.ENTERED)
    )


def _measured(row: Row, words: Translator) -> str:
    if (data := row["measured"]) is None:
        return ""
    extent = say("complete year") if data.complete else say("partial year, {hours} hours", hours=Decimal(data.hours))
    if row["corrected"]:
        extent = say("{extent}, corrected", extent=extent)
    used = _used(row, words, Origin.COMPLETE_YEAR, Origin.PARTIAL_YEAR)
    return f'{escape(words.value(data.volume))}{used}<br><small class="quiet">{escape(words(extent))}</small>'


BOTH_VOLUMES = (
    ListColumn("year", say("Year")),
    ListColumn("volume", say("Entered (m³(n))"), style="number", html=_entered),
    ListColumn("measured", say("From hourly data (m³(n))"), style="number", html=_measured),
)


def _still_ours(row: Row) -> bool:
    return current_viewer().acts_for(row["current_dso_id"])


def may_edit_cost(row: Row) -> bool:
    return _still_ours(row) and row["author"] == side_of(current_viewer())


COST_COLUMNS = (
    ListColumn.of(COSTS["date"], link=lambda row: url("cost", row["id"])),
    ListColumn(
        "station", say("Station"), link=lambda row: station_link(row) if _still_ours(row) else None, style="code"
    ),
    *(ListColumn.of(COSTS[name]) for name in ("kind", "amount", "paid_by")),
    ListColumn("borne_by", say("Borne by"), SIDE.labels | {"": say("Unallocated")}),
    ListColumn.of(COSTS["reference"], style="code"),
    ListColumn("reason", say("Why"), style="prose", sort=""),
    action(EDIT, lambda row: url("cost-edit", row["id"]) if may_edit_cost(row) else None),
)
