"""Confirming and rejecting the series checks that a DSO has declared: all that are given, or none."""

from collections.abc import Sequence
from functools import partial

from common.faults import Forbidden, Stale
from common.messages import say
from compliance import services as compliance
from compliance.models import SeriesCheck
from compliance.proposals.emails.outcomes import checks_decided
from compliance.proposals.services.deciding import require_reason, require_tso
from compliance.rules import Outcome
from compliance.services.records import stage_voiding
from core.writing import Batch


def confirm_checks(batch: Batch, checks: Sequence[SeriesCheck]) -> None:
    require_tso(batch)
    for check in checks:
        _require_declared(check)
        compliance.save_series_check(batch, check, {"declared": False})
    batch.after_write(partial(checks_decided, checks, ""))


def reject_checks(batch: Batch, checks: Sequence[SeriesCheck], reason: str) -> None:
    """Void declared passes. A declared failure counts and is the DSO's record, so the TSO can only dispute it."""
    require_tso(batch)
    require_reason(reason)
    for check in checks:
        _require_declared(check)
        if check.verdict == Outcome.FAIL:
            message = say(
                "The series check of {date} at station {code} failed, so it counts. If it is wrong, dispute it: only "
                "the DSO withdraws it.",
                date=check.date,
                code=check.station.code,
            )
            raise Forbidden.because(message)
        stage_voiding(batch, check, reason)
    batch.after_write(partial(checks_decided, checks, reason))


def _require_declared(check: SeriesCheck) -> None:
    if check.voided or not check.declared:
        raise Stale.because(
            say(
                "The series check of {date} at station {code} does not wait for confirmation.",
                date=check.date,
                code=check.station.code,
            )
        )
