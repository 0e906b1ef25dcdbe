"""A meter's successive error curves on one chart."""

from django.utils.safestring import SafeString

from common.messages import Translator, say
from compliance import curves, queries
from compliance.columns import CONTROLS
from compliance.records.control_report import limit_lines
from core.ui.cells import ListColumn, table, url
from core.ui.plots import AMBER, BLUE, GREEN, VIOLET, Line, Plot
from core.ui.rows import Row

# From the latest control back.
_COLOURS = (BLUE, AMBER, GREEN, VIOLET)
_STAGES = {"as_found": (say("As found"), "square"), "as_left": (say("As left"), "circle")}
_COLUMNS = (
    ListColumn.of(CONTROLS["date"], link=lambda row: url("control", row["id"])),
    ListColumn.of(CONTROLS["test_pressure"]),
    ListColumn("mean_as_found", say("Mean error as found (%)"), style="number"),
    ListColumn("mean_as_left", say("Mean error as left (%)"), style="number"),
)


def curves_context(meter: Row, controls: list[Row], words: Translator) -> dict[str, SafeString] | None:
    """Return the chart of the latest curves, and a table of all. `controls` have their details, newest first."""
    if not (tested := [row for row in controls if not row["voided"] and (row["as_found"] or row["as_left"])]):
        return None
    limits = curves.limits_for(meter, queries.METER_TYPE_ROWS.rows())
    tested = [row | limits | {"size": meter["size"]} for row in tested]
    lines, drawn = [], list[Row]()
    for control, colour in zip(tested, _COLOURS, strict=False):
        for stage, (label, marks) in _STAGES.items():
            if points := curves.judged_points(control, stage):
                name = f"{words.value(control['date'])} · {words(label)}"
                curve = [(float(point["flow"]), float(point["error"])) for point in points]
                lines.append(Line(name, curve, colour, dashed=stage == "as_found", marks=marks))
                drawn += points
    qmax = curves.maximum_flow(tested[0])
    assert qmax
    title, across, up = map(words, (say("Error curves"), say("Flow (m³/h)"), say("Error (%)")))
    chart = Plot(title, across, up, [*limit_lines(limits, qmax, drawn, words), *lines])
    means = [row | {f"mean_{stage}": curves.mean_error(row, stage) for stage in _STAGES} for row in tested]
    return {"chart": SafeString(chart.svg(words)), "means": table(_COLUMNS, means, words)}
