from lxml import etree, html

from common.messages import Translator
from core.ui.plots import AMBER, BLUE, RED, Line, Plot

LONG = "Infeed et production <locale> de toutes les stations"
PLOT = Plot(
    "Title",
    "Day",
    "MWh",
    [Line(label, [(0, 1), (1, 2)], colour) for label, colour in (("A", BLUE), ("B", AMBER), (LONG, RED), ("A", BLUE))],
)


def test_a_label_that_does_not_fit_beside_the_others_starts_a_row_of_the_legend():
    chart = etree.fromstring(PLOT.svg(Translator("fr")))
    a, b, long = ({name: float(text.get(name)) for name in "xy"} for text in chart.findall("{*}text")[-3:])
    assert a["y"] == b["y"] < long["y"] < float(chart.get("viewBox").split()[3])
    assert a["x"] == long["x"] < b["x"]


def test_a_line_has_its_colour_for_paper_and_a_class_for_the_theme():
    line = etree.fromstring(PLOT.svg(Translator("en"))).findall("{*}polyline")[-1]
    assert (line.get("stroke"), line.get("class")) == (RED, "stroke-red")


def test_the_legend_of_a_wide_chart_stands_outside_what_scrolls():
    scroller, legend = html.fragments_fromstring(PLOT.wide_html(Translator("fr")))
    assert LONG not in scroller.text_content()
    assert [key.text_content() for key in legend] == ["A", "B", LONG]
