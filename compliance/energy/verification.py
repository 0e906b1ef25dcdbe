"""The checks of corrections that `citygate verify` runs."""

import json
import zlib
from collections.abc import Iterator

import numpy as np

from compliance.energy.calculation import Calculation, frozen
from compliance.energy.models import Correction, Summary, Version
from compliance.energy.standing import Standing
from compliance.energy.summaries import summary_of
from core.audit.models import AuditEntry
from core.database import snapshot
from core.scope import unscoped
from metering.models import Adjustment, Unreviewed


def differences() -> Iterator[str]:
    """Yield a line for each version that was altered or is missing, and for what no longer follows from them.

    A version is summed again from its frozen inputs and compared with the audit trail, so a checksum that was rewritten
    along with the figures is found too.
    """
    with snapshot(), unscoped():
        entries = AuditEntry.objects.filter(subject_type=Version._meta.label_lower).order_by("id")
        recorded = {entry.subject_id: entry for entry in entries}
        layers = {each.correction: each for each in Adjustment.objects.all()}
        problems = [
            f"Correction {correction.pk} ({correction}): {problem}"
            for correction in Correction.objects.order_by("pk")
            for problem in _problems(Standing(correction), recorded, layers.pop(correction.pk, None))
        ]
    yield from problems
    yield from (f"The approved correction {entry.label} is missing." for entry in recorded.values())
    yield from (f"Hours are corrected for correction {pk}, which does not exist." for pk in layers)


def _problems(standing: Standing, recorded: dict[int, AuditEntry], layer: Adjustment | None) -> Iterator[str]:
    latest = None
    for version in standing.versions:
        latest = _intact(version, recorded.pop(version.pk, None))
        approvals = [
            each for each in standing.answers_to(version.number, version.checksum).values() if not each.comment
        ]
        if latest is None:
            yield f"version {version.number} was altered."
        elif len(approvals) < 2:
            yield f"version {version.number} lacks an approval."
    if (latest or not standing.versions) and not _follows_from(layer, latest):
        yield "the corrected hours are not those that were approved."
    is_awaiting_review = Unreviewed.objects.filter(station=standing.correction.station_id).exists()
    stored = Summary.objects.filter(correction=standing.correction).values(*(fresh := summary_of(standing))).first()
    if stored != fresh and not is_awaiting_review:
        yield "its stored figures differ from a fresh calculation."


def _intact(version: Version, entry: AuditEntry | None) -> Calculation | None:
    try:
        again = frozen(version)
        fields = {name: value for name, value in again.as_version().items() if name != "hours"}
        audited = entry and json.loads(entry.changes)["checksum"][1]
    except (ValueError, LookupError, TypeError, ArithmeticError, zlib.error):
        return None
    is_same = audited == version.checksum and all(getattr(version, name) == value for name, value in fields.items())
    return again if is_same else None


def _follows_from(layer: Adjustment | None, approved: Calculation | None) -> bool:
    if approved is None or approved.is_withdrawn or layer is None:
        return layer is None and (approved is None or approved.is_withdrawn)
    where = (layer.line_id, layer.start, layer.end) == (
        approved.about["line_id"],
        approved.terms.start,
        approved.terms.end,
    )
    stored = bytes(layer.energy) + bytes(layer.volume)
    return where and stored == np.array(approved.sum.layer(), "<i8").tobytes()
