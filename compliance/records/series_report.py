"""Lays out the report of a series check."""

from collections.abc import Iterator
from decimal import Decimal

from common.messages import Message, Translator, say
from compliance import diagnosis, gas, measuring
from compliance.columns import CONDITIONS, SERIES_CHECKS
from compliance.columns.gas import AMOUNTS
from compliance.columns.series_results import compared_in, has_passed
from compliance.rules import deviation_percent, passes
from compliance.rules.verdict import furthest_apart
from core.ui.cells import ListColumn
from core.ui.documents import pairs
from core.ui.i18n import display_value
from core.ui.rows import Row
from formats.pdf import Block, Grid, Heading, Paragraph

_ABOUT = [
    *(ListColumn.of(SERIES_CHECKS[name]) for name in ("date", "reference", "deviation", "remark")),
    *map(ListColumn.of, CONDITIONS),
]
_COUNTERS = {"index": say("Index (m³)"), "unconverted": say("Unconverted (m³)"), "converted": say("Converted (m³(n))")}


def title(facts: Row) -> Message:
    return say("Series check at station {station}", station=f"{facts['station']} {facts['name']}".strip())


def verdict(facts: Row, words: Translator) -> Iterator[Paragraph]:
    """Yield the paragraphs of the verdict, of what to suspect, and of any warnings about the run."""
    text, passed = outcome(compared_in(facts), facts["meter_deviation"])
    yield Paragraph(words(text), "good" if passed else "bad")
    if facts["volume_a"] is not None and facts["volume_b"] is not None:
        remarks = (*diagnosis.suspects(facts), *diagnosis.warnings(facts))
        yield from (Paragraph(words(remark), "warning") for remark in remarks)


def blocks(facts: Row, words: Translator) -> Iterator[Block]:
    yield from verdict(facts, words)
    if facts["declared"]:
        yield Paragraph(words(say("From the DSO’s own file, and not yet confirmed by the TSO.")), "warning")
        if has_passed(facts):
            yield Paragraph(words(say("This pass counts only once the TSO confirms it.")), "warning")
    yield pairs(_ABOUT, facts, words)
    if facts["deviation"] is not None:
        yield Paragraph(words(about_deviation(facts)), "quiet")
    if facts["volume_a"] is None:
        return

    def both(label: Message, name: str) -> list[str]:
        return [words(label), *(display_value(facts[f"{name}_{side}"], words) for side in "ab")]

    rows = [both(say("Line"), "line"), both(say("Serial number"), "serial")]
    for counter, label in _COUNTERS.items():
        ran = [measuring.advance(facts, counter, side) for side in "ab"]
        if ran != [None, None]:
            rows += [
                both(say("{counter}, start", counter=label), f"{counter}_start"),
                both(say("{counter}, end", counter=label), f"{counter}_end"),
                [words(say("{counter}, difference", counter=label)), *(display_value(each, words) for each in ran)],
            ]
    if facts["rollover_a"] or facts["rollover_b"]:
        rows.append(both(say("A counter rolled over"), "rollover"))
    rows.append(both(say("Normal volume (m³(n))"), "volume"))
    if facts["pressure_a"] is not None:
        pressure = say("Absolute pressure (bar)")
        if air := facts["air_pressure"]:
            pressure = say("Gauge pressure (bar), with the air at {air}", air=air)
        rows += [both(pressure, "pressure"), both(say("Temperature (°C)"), "temperature")]
    if found := diagnosis.diagnose(facts):
        rows += [
            [words(say("Reference conversion factor")), *(words.value(round(each, 4)) for each in found.factors)],
            [words(say("Conversion error (%)")), *map(words.value, found.shown_errors)],
        ]
    yield Heading(words(say("Readings")))
    yield Grid(
        [words(each) for each in (say("Reading"), say("Meter A"), say("Meter B"))],
        rows,
        numbers=[1, 2],
        shares=[2, 1, 1],
    )
    yield Paragraph(
        words(
            say(
                "The limit of 1% is in annex 2, §1.1. Dividing the difference of the two normal volumes by the "
                "smaller is our reading."
            )
        ),
        "quiet",
    )
    if found:
        method = say(
            "By our reading the limit also holds between the meters alone: each unconverted volume times its reference "
            "factor."
        )
        yield Paragraph(words(method), "quiet")
    if used := measuring.gas_of(facts):
        amounts = "; ".join(AMOUNTS.in_words(used.composition, words))
        yield Paragraph(words(say("Gas: {method}. {amounts}.", method=gas.in_words(used), amounts=amounts)), "quiet")


def about_deviation(facts: Row) -> Message:
    if not facts["line_a"]:
        return say("Only its deviation is on record. Its meters are not known, so it counts for all lines.")
    return say(
        "Only its deviation is on record: of meter {serial_a} on line {line_a} against meter {serial_b} on line "
        "{line_b}. Above zero, the first measured more.",
        **{name: facts[name] for name in ("serial_a", "line_a", "serial_b", "line_b")},
    )


def outcome(volumes: tuple[Decimal, Decimal] | None, meter_deviation: Decimal | None) -> tuple[Message, bool]:
    """Return the verdict as a sentence, and whether the check passed."""
    if volumes is None:
        return say("Passed, for all lines. Its readings are not on record."), True
    deviation = deviation_percent(*volumes)
    if meter_deviation is not None:
        figures = say(
            "the converted volumes are {converted}% apart and the meters {meters}%",
            converted=deviation,
            meters=diagnosis.percent_apart(meter_deviation),
        )
        if passes(*(furthest_apart(volumes, meter_deviation) or volumes)):
            return say("Passed: {figures}. The limit is 1% for each.", figures=figures), True
        return say(
            "Failed: {figures}. The limit is 1% for each. That puts both meters in doubt.", figures=figures
        ), False
    if passes(*volumes):
        return say("Passed: the meters are {deviation}% apart, and the limit is 1%.", deviation=deviation), True
    return say(
        "Failed: the meters are {deviation}% apart, more than 1%. That puts both in doubt.", deviation=deviation
    ), False
