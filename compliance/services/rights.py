"""Who may change a control or a series check, and when."""

from typing import Any

from django.db.models import F
from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import say
from compliance.models import Control
from compliance.records.content import Record
from core.parties.sides import require_side
from core.writing import Batch
from stations.services.lookups import require_keeper

TSO_ONLY = say("The TSO measures a series check, so only the TSO records or changes its result.")


def require_author(batch: Batch, record: Record) -> None:
    batch.require_writer()
    if isinstance(record, Control):
        require_keeper(batch, record.meter)
    require_side(batch.viewer, record.author)
    require_not_voided(record)


def require_signer(batch: Batch, record: Record) -> None:
    """The TSO signs every series check: signing a declared one confirms it."""
    if isinstance(record, Control):
        require_author(batch, record)
    else:
        batch.require_tso(TSO_ONLY)
        require_not_voided(record)


def require_not_voided(record: Record) -> None:
    if record.voided:
        raise Stale.because(say("This record is voided, and cannot change."))


def require_reason(batch: Batch, record: Record | None, values: dict[str, Any]) -> None:
    """Call it only for a change that differs from what is stored."""
    if record and record.issued:
        if batch.file:
            raise Refused.because(
                say("This row would alter a signed record. Correct that in the portal, with a reason.")
            )
        if not values.get("reason"):
            raise Refused.because(
                say("This record is signed. Say why it is corrected: that makes a new version."), "reason"
            )


def change_part_of(batch: Batch, record: Record) -> None:
    """Its measurement and its attachments are other rows. A new version keeps them from being signed unseen."""

    def raise_version() -> None:
        type(record).objects.filter(pk=record.pk).update(version=F("version") + 1)
        record.version += 1

    if not batch.is_new(record):
        batch.after_write(raise_version)


def recorded_now(batch: Batch) -> dict[str, Any]:
    """Who types the work in. Whoever loads a file did not do the work in it."""
    return {} if batch.file else {"recorded_by": batch.user(), "recorded_at": timezone.now()}
