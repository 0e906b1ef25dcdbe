"""GRF, KCF and KCFD (6.9 to 6.11): the TSO's hourly factors."""

import re

from formats.mia.codes import Code
from formats.mia.field_types import Choice, Ean, Moment
from formats.mia.layout import Field, Hours, Layout
from formats.mia.messages.field_types import MajorMinor
from formats.mia.messages.records import SYNTHETIC_PROFILES, Grf, Kcf
from formats.mia.messages.rules import no_repeats, one_month, one_version
from formats.mia.messages.spec import MessageSpec
from formats.mia.numbers import Count, Number
from formats.mia.periods import one_day

_PERIOD = (Field("DATE_FROM", Moment()), Field("DATE_TO", Moment()))
_SPLIT_VERSION = re.compile(rb"^((?:[^;]*;){4} *\d+); *(\d+;)")


def _join_version(line: bytes) -> bytes:
    """Join a version that is split over two cells. The contract's own example has 3;0 for 3.0."""
    return _SPLIT_VERSION.sub(rb"\1.\2", line) if line.count(b";") == GRF.layout.width + 1 else line


def _pad_hours(line: bytes) -> bytes:
    """Add empty cells for the hours that the day lacks, which 6.10.2 allows a line to leave out."""
    text = line.rstrip()
    lacking = KCF.layout.width - text.count(b";")
    return text + b";" * lacking if lacking in (1, 2) else line


GRF = MessageSpec(
    Layout(
        "GRF",
        one_day(),
        (
            *_PERIOD,
            Field("ARS_EAN-GSRN", Ean(), "gos"),
            Field("GRF_VERSION", Count(), "grf_version"),
            Field("ALLOC_VERSION", MajorMinor(), "allocation_version"),
            Hours("GRF", Number(8, signed=True), "factors"),
        ),
        _join_version,
    ),
    Grf,
    (
        one_month("day", "day"),
        one_version("grf_version", "GRF_VERSION", Code.GRF_VERSION, per_gos=True),
        one_version("allocation_version", "ALLOC_VERSION", Code.ALLOCATION_VERSION, per_gos=True),
        no_repeats("day gos"),
    ),
)


def _kcf(subject: str) -> MessageSpec:
    fields = (
        *_PERIOD,
        Field("REGION_CODE", Choice(("KST", "UDF", "CNT", "KMP", "BLT", "ARD")), "region"),
        Field("SLP", Choice(SYNTHETIC_PROFILES, Code.SYNTHETIC_PROFILE), "profile"),
        Hours("KCF", Number(8), "factors"),
    )
    return MessageSpec(Layout(subject, one_day(), fields, _pad_hours), Kcf, (no_repeats("day region profile"),))


KCF, KCFD = _kcf("KCF"), _kcf("KCFD")
