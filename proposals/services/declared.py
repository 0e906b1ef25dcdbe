"""The TSO's word on the series checks that a DSO has declared: all that are given, or none."""

from collections.abc import Sequence
from functools import partial

from common.faults import Stale
from common.messages import say
from compliance import services as compliance
from compliance.models import SeriesCheck
from parties.writing import Batch
from proposals.letters.outcomes import checks_decided
from proposals.services.deciding import require_reason, require_tso


def confirm_checks(batch: Batch, checks: Sequence[SeriesCheck]) -> None:
    require_tso(batch)
    for check in checks:
        _require_declared(check)
        compliance.save_series_check(batch, check, {"declared": False})
    batch.then(partial(checks_decided, checks, ""))


def reject_checks(batch: Batch, checks: Sequence[SeriesCheck], reason: str) -> None:
    """They are voided, and so stop counting."""
    require_tso(batch)
    require_reason(reason)
    for check in checks:
        _require_declared(check)
        compliance.void(batch, check, reason)
    batch.then(partial(checks_decided, checks, reason))


def _require_declared(check: SeriesCheck) -> None:
    if check.voided or not check.declared:
        raise Stale.because(
            say(
                "The series check of {date} at station {code} does not wait for confirmation.",
                date=check.date,
                code=check.station.code,
            )
        )
