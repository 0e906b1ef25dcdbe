"""Lays out the report of a control."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from common.messages import Message, Translator, say
from compliance import curves
from compliance.columns import CONTROL_KIND, CONTROLS, POINTS
from compliance.rules import Outcome
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.plots import AMBER, BLUE, RED, Line, Plot
from core.ui.rows import Row
from formats.pdf import Block, Heading, Paragraph, Picture
from stations.columns import METERS

_STAGES = {"as_found": (say("As found"), AMBER, "square"), "as_left": (say("As left"), BLUE, "circle")}
_ABOUT = [
    *(ListColumn.of(column) for column in CONTROLS.columns[1:] if column.name not in _STAGES),
    *(ListColumn.of(METERS[name]) for name in ("make", "model", "technology", "size")),
]
_POINT_COLUMNS = [
    *map(ListColumn.of, POINTS.table.columns),
    ListColumn("limit", say("Limit (%)"), style="number"),
    ListColumn("within", say("Within the limit"), style="number"),
]


def title(facts: Row) -> Message:
    return say("{work} of meter {serial}", work=CONTROL_KIND.labels[facts["kind"]], serial=facts["serial"])


def blocks(facts: Row, words: Translator) -> Iterator[Block]:
    yield pairs(_ABOUT, facts, words)
    yield from error_curve(facts, words)
    for stage, (label, *_look) in _STAGES.items():
        if points := curves.judged_points(facts, stage):
            yield Heading(words(label))
            yield replace(grid(_POINT_COLUMNS, points, words), shares=[1] * len(_POINT_COLUMNS))


def limit_lines(limits: Row, qmax: Decimal, points: list[Row], words: Translator) -> list[Line]:
    """Return the upper and the lower limit, as far as Qmax or the last of these points."""
    turn, low, high = float(limits["transition"] * qmax), float(limits["low_limit"]), float(limits["high_limit"])
    end, label = float(max(qmax, *(point["flow"] for point in points))), words(say("Limit"))
    corners = ((0, low), (turn, low), (turn, high), (end, high))
    return [Line(label, [(flow, sign * error) for flow, error in corners], RED, dashed=True) for sign in (1, -1)]


def error_curve(facts: Row, words: Translator) -> Iterator[Block]:
    stages = {stage: points for stage in _STAGES if (points := curves.judged_points(facts, stage))}
    if not stages or (qmax := curves.maximum_flow(facts)) is None:
        return
    yield Heading(title := words(say("Error curve")))
    beyond_limits = sum(not point["within"] for point in list(stages.values())[-1])
    if beyond_limits and facts["outcome"] == Outcome.PASS:
        warning = say(
            "The outcome is “passed”, but test points lie outside the limits: {count}. By our reading, such a control "
            "starts no term.",
            count=beyond_limits,
        )
        yield Paragraph(words(warning), "warning")

    lines = limit_lines(facts, qmax, [point for points in stages.values() for point in points], words)
    for stage, points in stages.items():
        label, colour, marks = _STAGES[stage]
        curve = [(float(point["flow"]), float(point["error"])) for point in points]
        lines.append(
            Line(
                words(label), curve, colour, marks=marks, spreads=[float(point["uncertainty"] or 0) for point in points]
            )
        )
    yield Picture(Plot(title, words(say("Flow (m³/h)")), words(say("Error (%)")), lines).svg(words), title)
    limits = say(
        "The limits of this meter type: {low}% below {transition} × Qmax, and {high}% from there. Qmax is {qmax} m³/h.",
        low=facts["low_limit"],
        transition=facts["transition"],
        high=facts["high_limit"],
        qmax=qmax,
    )
    yield Paragraph(words(limits), "quiet")
    for stage in stages:
        if (mean := curves.mean_error(facts, stage)) is not None:
            text = say("{stage}, the flow-weighted mean error is {error}%.", stage=_STAGES[stage][0], error=mean)
            yield Paragraph(words(text))
