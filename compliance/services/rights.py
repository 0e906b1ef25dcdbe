"""Checks who may change a record that can be signed, and when."""

from typing import Any

from django.db.models import F
from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import say
from compliance.instruments.services import instruments
from compliance.models import Control, InstrumentTest, SeriesCheck
from compliance.models.records import Record
from core.parties.sides import require_side
from core.writing import Batch
from stations.services.lookups import require_keeper

TSO_ONLY = say("The TSO measures a series check, so only the TSO records or changes its result.")


def require_author(batch: Batch, record: Record) -> None:
    batch.require_writer()
    if isinstance(record, Control):
        require_keeper(batch, record.meter)
    elif isinstance(record, InstrumentTest):
        instruments.require_keeper(batch, record.instrument)
    require_side(batch.viewer, record.author)
    require_not_voided(record)


def require_signer(batch: Batch, record: Record) -> None:
    """Refuse unless the viewer may sign: its author, or the TSO for any series check, even a declared one."""
    if not isinstance(record, SeriesCheck):
        require_author(batch, record)
    else:
        batch.require_tso(TSO_ONLY)
        require_not_voided(record)


def require_not_voided(record: Record) -> None:
    if record.voided:
        raise Stale.because(say("This record is voided, and cannot change."))


def require_reason(batch: Batch, record: Record | None, values: dict[str, Any]) -> None:
    """Refuse to change a signed record from a file, or without a reason. Call it only if something differs."""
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
    """Raise a record's version because its measurement or attachments change.

    Those are other rows. The new version keeps anyone from signing a change that they have not seen.
    """

    def raise_version() -> None:
        type(record).objects.filter(pk=record.pk).update(version=F("version") + 1)
        record.version += 1

    if not batch.is_new(record):
        batch.after_write(raise_version)


def recorded_now(batch: Batch) -> dict[str, Any]:
    """Return the fields for who recorded the work and when. A file gets none, as its loader did not do the work."""
    return {} if batch.file else {"recorded_by": batch.user(), "recorded_at": timezone.now()}
