"""List columns for series runs, on their own list and on the pages that they concern."""

from html import escape

from common.gas_time import GAS, HOUR
from common.messages import Translator, say
from compliance.columns import SERIES_CHECKS, VERDICT
from compliance.runs.states import STATES, State
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from stations.cells import STATION

_SHAPES = {State.OFFERED: "waiting", State.CHANGED: "doubt", State.RECORDED: "ok", State.DISMISSED: "closed"}
_ACTIONS = {
    State.OFFERED: ((say("Confirm"), "series-run-confirm"), (say("Dismiss"), "series-run-dismiss")),
    State.CHANGED: ((say("Dismiss"), "series-run-dismiss"),),
    State.RECORDED: (),
    State.DISMISSED: ((say("Undo"), "series-run-restore"),),
}


def _link(target: str, text: str) -> str:
    return f'<a href="{escape(target)}">{escape(text)}</a>'


def _hourly_data(row: Row) -> str:
    days = f"from={GAS.day_of(row['start'])}&to={GAS.day_of(row['end'] - HOUR)}"
    return f"{url('station-data', row['station'])}?{days}&by=hour"


def _side(side: str) -> ListColumn:
    def html(row: Row, words: Translator) -> str:
        line = words(say("Line {name}", name=row[f"line_{side}"]))
        return (
            f'<span class="code">{escape(row[f"serial_{side}"])}</span><br><small class="quiet">{escape(line)}</small>'
        )

    return ListColumn(f"serial_{side}", say("Meter A") if side == "a" else say("Meter B"), sort="", html=html)


def _state(row: Row, words: Translator) -> str:
    parts = [badge(_SHAPES[row["state"]], words(STATES[row["state"]])), escape(row["reason"])]
    parts += [escape(words(each)) for each in row["remarks"]]
    if row["series_check"]:
        parts.append(_link(url("series-check", row["series_check"]), words(say("Open the check"))))
    return "<br>".join(filter(None, parts))


def _actions(row: Row, words: Translator) -> str:
    return "<br>".join(_link(url(page, row["id"]), words(label)) for label, page in _ACTIONS[row["state"]])


class _Remarks(ListColumn):
    def value(self, row: Row, words: Translator) -> str:
        return " ".join(map(words, row[self.name]))


RUN_COLUMNS = (
    ListColumn("start", say("From"), style="date", link=_hourly_data),
    ListColumn("end", say("Until"), on_page=False),
    ListColumn("hours", say("Hours"), style="number", sort=""),
    STATION,
    *(
        column
        for side in "ab"
        for column in (
            ListColumn.of(SERIES_CHECKS[f"line_{side}"], on_page=False),
            _side(side),
            ListColumn.of(SERIES_CHECKS[f"volume_{side}"]),
        )
    ),
    ListColumn("deviation_percent", say("Deviation (%)"), style="number", sort=""),
    ListColumn("verdict", say("Verdict"), VERDICT.labels, style="status", sort=""),
    ListColumn("state", say("Status"), STATES, html=_state),
    ListColumn("reason", say("Reason for dismissing"), sort="", on_page=False),
    _Remarks("remarks", say("Remark"), sort="", on_page=False),
    ListColumn("action", say("Action"), style="action", sort="", html=_actions, exported=False),
)
