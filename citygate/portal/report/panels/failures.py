"""Failures by make and by age."""

from collections.abc import Sequence

from citygate.portal.report import charts
from citygate.portal.report.figures.failures import AGE_BANDS, FailureRate, failure_rates
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import NOTHING, Wording
from common.messages import Message, say

MAKES_SHOWN = 6
# Below this, one failure moves a rate by more than three points.
FEW_TESTS = 30
UNKNOWN = "unknown"
AGES = {band: say("{years} years", years=band.replace("-", "–")) for band in AGE_BANDS.values()} | {
    UNKNOWN: say("Unknown")
}
_NO_TESTS = say("No test of a meter is on record for these years.")


def _years(tell: Wording) -> str:
    return f"{tell.report.period.tests_from.year} – {tell.report.period.month.year}"


def headline(tell: Wording) -> Headline:
    label, link = tell(say("Meters that failed")), tell.detail("management-tests", result="failed,undecided")
    if (rate := tell.report.failures) is None:
        return Headline(label, NOTHING, [tell(_NO_TESTS)], link)
    details = [say("Failed tests in {years}: {share}.", years=_years(tell), share=tell.part(rate.failed, rate.tested))]
    if rate.undecided:
        details.append(say("With the undecided ones: up to {rate}.", rate=tell.percent(rate.percent_at_most)))
    return Headline(label, tell.percent(rate.percent), [tell(each) for each in details], link)


def _panel(
    tell: Wording,
    title: Message,
    first: Message,
    groups: Sequence[tuple[str, FailureRate, dict[str, str]]],
    note: Message,
) -> Panel:
    """Each group has its name, its rate, and the filter that finds its tests."""
    if not groups:
        return Panel(tell(title), _years(tell), "", notes=[tell(_NO_TESTS)])
    longest = max(rate.percent_at_most for _name, rate, _query in groups)

    def row(name: str, rate: FailureRate, query: dict[str, str]) -> list[Cell]:
        share = tell.percent(rate.percent)
        if rate.undecided:
            share = f"{tell.number(rate.percent, 1)}–{tell.percent(rate.percent_at_most)}"
        return [
            Cell(name, is_name="make" in query),
            tell.count(rate.tested, tell.detail("management-tests", **query)),
            tell.count(rate.failed, tell.detail("management-tests", result="failed", **query)),
            tell.count(rate.undecided, tell.detail("management-tests", result="undecided", **query)),
            Cell(f"{share}*" if rate.tested < FEW_TESTS else share),
            Cell(share, svg=charts.range_bar(rate.percent, rate.percent_at_most, longest)),
        ]

    header = [*tell.header(first, say("Tests"), say("Failures"), say("Undecided"), say("Share")), ""]
    few = Cell(tell(say("* Fewer than {number} tests: this says little.", number=FEW_TESTS)))
    return Panel(
        tell(title),
        _years(tell),
        tell.detail("management-tests"),
        table=Table(header, [row(*each) for each in groups]),
        caveats=[few] if any(rate.tested < FEW_TESTS for _name, rate, _query in groups) else [],
        notes=[tell(note)],
    )


def main_makes(by_make: Sequence[FailureRate]) -> list[str]:
    """Return the makes that get a row of their own: the most tested ones."""
    return [each.name for each in by_make if each.name][:MAKES_SHOWN]


def by_make(tell: Wording) -> Panel:
    own = main_makes(tell.report.by_make)
    found = {each.name: each for each in tell.report.by_make}
    groups = [(make, found[make], {"make": make}) for make in own]
    others = failure_rates((each for each in tell.report.tested if each.make and each.make not in own), lambda each: "")
    groups += [(tell(say("Other makes")), each, {"makes": "other"}) for each in others]
    if "" in found:
        groups.append((tell(say("Unknown")), found[""], {"makes": UNKNOWN}))
    note = say(
        "Undecided: a series check failed, and no record tells which of its two meters was wrong. The higher share "
        "counts both."
    )
    return _panel(tell, say("Failures by make"), say("Make"), groups, note)


def by_age(tell: Wording) -> Panel:
    groups = [
        (tell(AGES[each.name or UNKNOWN]), each, {"age_band": each.name or UNKNOWN}) for each in tell.report.by_age
    ]
    note = say("A meter counts as one test in each year in which it was tested, at the age that it had then.")
    return _panel(tell, say("Failures by age"), say("Age"), groups, note)
