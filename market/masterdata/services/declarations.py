"""What portfolio and switch messages share: each replaces all of its DSO's data for its month."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.helpdesk.queries import working_days
from common.faults import BadValue
from common.messages import Message, say, verbatim
from common.working_days import met_until
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.tables.months import iso_month
from market import switches
from market.masterdata.checks import closed_goses
from market.masterdata.models import Declared
from market.processes import Edition
from market.submissions import Verdict

# Working days after the month.
LAST_CORRECTION = {Edition.MIA21: 14, Edition.MIG6: 25}


@dataclass(frozen=True, slots=True)
class Replacement:
    """Checked rows, for `write` once the batch with their declaration is committed."""

    old: QuerySet[Any]
    new: Sequence[Declared]

    def write(self) -> None:
        self.old.delete()
        self.old.model._base_manager.bulk_create(self.new, batch_size=1_000)


def require_lines(accepted: Collection[object], faults: Faults) -> None:
    """Refuse a message without valid lines. It would end all of the DSO's data, which only the TSO may do."""
    if not accepted:
        raise faults.refusal(BadValue(say("No line is left to accept."), Code.EMPTY_MESSAGE))


def check_timing(month: date, changed_goses: set[int], is_correction: bool, faults: Faults) -> None:
    if changed_goses & closed_goses(month):
        message = say("It changes a GOS whose allocation of {month} is closed.", month=iso_month(month))
        raise faults.refusal(BadValue(message, Code.FINAL_GRF_SENT))
    deadline = working_days().from_month(month.year, month.month, LAST_CORRECTION[switches.edition()])
    if is_correction and changed_goses and timezone.now() > met_until(deadline):
        message = say("Corrections to this month were due by {date}. This one is taken all the same.", date=deadline)
        faults.add(BadValue(message, Code.TOO_LATE), "nothing", None, level="warning")


def describe(verdict: Verdict, month: date, accepted: int, held: set[Hashable], listed: set[Hashable]) -> None:
    """Set the verdict's summary."""
    counts = [(say("Lines accepted"), accepted), (say("New"), len(listed - held))]
    counts.append((say("No longer listed, and so inactive"), len(held - listed)))
    verdict.summary = [
        (say("Month"), verbatim(iso_month(month))),
        *((label, Message("{text}", (("text", Decimal(count)),))) for label, count in counts if count),
    ]
