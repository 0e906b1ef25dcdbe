"""Lays out the report of an instrument's test."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from common.messages import Message, Translator, say
from compliance import gas, measuring
from compliance.columns.gas import AMOUNTS, PRESSURE, TEMPERATURE
from compliance.columns.instruments import (
    AIR_PRESSURE,
    CONVERTER,
    INSTRUMENT_KIND,
    INSTRUMENT_TESTS,
    INSTRUMENTS,
    RANGE,
    READINGS,
    STANDARDS_USED,
)
from compliance.instruments.verdict import judged_points, quantity_unit, stages_of, unit_of, worst_error
from compliance.rules import Outcome
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.rows import Row
from formats.pdf import Block, Heading, Paragraph
from formats.tables.schema import Column

_STAGES = (say("As found"), say("As left"))
_ABOUT = [
    *(ListColumn.of(INSTRUMENTS[name]) for name in ("make", "model")),
    *(ListColumn.of(INSTRUMENT_TESTS[name]) for name in ("date", "tested_by", "certificate", "seal", "remark")),
]
_FACTOR_COLUMNS = (
    ListColumn.of(PRESSURE.but(label=say("Pressure"))),
    ListColumn.of(TEMPERATURE),
    ListColumn("reference", say("Reference factor"), style="number"),
    ListColumn("reading", say("Converter’s factor"), style="number"),
)


def title(facts: Row) -> Message:
    return say("Test of {serial}: {kind}", serial=facts["instrument"], kind=INSTRUMENT_KIND.labels[facts["kind"]])


def blocks(facts: Row, words: Translator) -> Iterator[Block]:
    unit = unit_of(facts["kind"])
    figures = (ListColumn.of(INSTRUMENT_TESTS[name].but(unit=unit)) for name in ("tolerance", "uncertainty"))
    standards = {column.name: _standard(facts, column.name) for column in STANDARDS_USED}
    columns = [
        *_ABOUT,
        *_in_its_unit(RANGE, facts["kind"]),
        *figures,
        ListColumn.of(AIR_PRESSURE),
        *map(ListColumn.of, STANDARDS_USED),
    ]
    yield from verdict(facts, words)
    yield pairs(columns, facts | standards, words)
    yield from point_tables(facts, words)
    if used := measuring.gas_of(facts):
        composition = "; ".join(AMOUNTS.in_words(used.composition, words))
        yield Paragraph(words(say("{label}: {value}", label=gas.in_words(used), value=composition)), "quiet")
    yield Paragraph(words(say("The contract rules only the meters, so this test is our reading.")), "quiet")


def _in_its_unit(columns: Iterable[Column], kind: str) -> list[ListColumn]:
    return [ListColumn.of(column.but(unit=quantity_unit(kind))) for column in columns]


def _standard(facts: Row, name: str) -> Message | str:
    serial, certificate, expiry = facts[name], facts[f"{name}_certificate"], facts[f"{name}_expires_on"]
    named = f"{serial} ({certificate})" if certificate else serial
    return say("{standard}, valid until {date}", standard=named, date=expiry) if expiry else named


def verdict(facts: Row, words: Translator) -> Iterator[Paragraph]:
    found, left = (judged_points(facts, stage.name) for stage in stages_of(facts["kind"]))
    passed, unit = facts["verdict"] == Outcome.PASS, unit_of(facts["kind"])
    if (error := worst_error(left or found)) is None:
        text = say("Passed. Its points are not on record.") if passed else say("Failed. Its points are not on record.")
    else:
        text = say(
            "{verdict}: the largest error is {error} {unit}, and the tolerance {tolerance} {unit}.",
            verdict=say("Passed") if passed else say("Failed"),
            error=error,
            tolerance=facts["tolerance"],
            unit=unit,
        )
    yield Paragraph(words(text), "good" if passed else "bad")
    if left and not all(point["within"] for point in found):
        warning = say(
            "As found it was {error} {unit} off, so it has measured wrong before this test.",
            error=worst_error(found) or 0,
            unit=unit,
        )
        yield Paragraph(words(warning), "warning")
    if _is_out_of_range(facts, [*found, *left]):
        yield Paragraph(words(say("A point lies outside the instrument’s range.")), "warning")


def _is_out_of_range(facts: Row, points: list[Row]) -> bool:
    tested = [x["pressure"] + (facts["air_pressure"] or 0) if "pressure" in x else x["reference"] for x in points]
    low, high = facts["range_min"], facts["range_max"]
    return any((low is not None and each < low) or (high is not None and each > high) for each in tested)


def point_tables(facts: Row, words: Translator) -> Iterator[Block]:
    kind = facts["kind"]
    columns = [
        *(_FACTOR_COLUMNS if kind == CONVERTER else _in_its_unit(READINGS.table.columns, kind)),
        ListColumn(
            "error", say("{label} ({unit})", label=say("Error of indication"), unit=unit_of(kind)), style="number"
        ),
        ListColumn("within", say("Within the limit"), style="number"),
    ]
    for label, stage in zip(_STAGES, stages_of(kind), strict=True):
        if points := judged_points(facts, stage.name):
            rows = [point | {"reference": round(point["reference"], 5)} for point in points if kind == CONVERTER]
            yield Heading(words(label))
            yield replace(grid(columns, rows or points, words), shares=[1] * len(columns))
