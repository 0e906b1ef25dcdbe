"""Gaps and repeats in the sequence numbers of NPS files. A late file closes its gap."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from django.db.models import Q, QuerySet

from common.faults import Fault, Place
from common.messages import Message, say
from core.scope import current_viewer
from core.ui.rows import RowSource, same
from core.ui.selection import Filter
from formats.readings import Sequence
from metering.models import Delivery, SequenceGap

# The counter has six digits. Whether it goes on with 0 or 1 is not published, so 0 is never missed.
HIGHEST = 999_999

KINDS = {"gap": say("Missing"), "repeat": say("Used more than once")}
FILTERS = (Filter("kind", say("Kind"), choices=KINDS),)
SEARCH = ("sender", "receiver", "file")


def _of_the_viewer() -> Q:
    return Q(dso=current_viewer().dso_id)


GAP_ROWS = RowSource(
    SequenceGap,
    same("kind", "sender", "receiver", "first", "last", "count", "file_id")
    | {"file": "file__name", "received_at": "file__received_at"},
    order=("-file__received_at", "-file_id", "id"),
    where=_of_the_viewer,
    reusable=True,
)


@dataclass(frozen=True, slots=True)
class Gap:
    """The numbers missing between two that came in. `after` is the lower one if the counter has wrapped."""

    before: int
    after: int

    @property
    def count(self) -> int:
        return (self.after if self.after > self.before else HIGHEST + max(self.after, 1)) - self.before - 1

    @property
    def first(self) -> int:
        return 1 if self.before == HIGHEST and self.after < self.before else self.before + 1

    @property
    def last(self) -> int:
        return HIGHEST if self.after <= 1 else self.after - 1


def gaps(numbers: Iterable[int]) -> list[Gap]:
    """Return the gaps among the numbers.

    A counter may start anywhere and wraps, so the widest gap is taken for the numbers that it has yet to reach.
    """
    ordered = sorted(set(numbers))
    between = [Gap(*pair) for pair in pairwise(ordered)]
    if between and ordered[-1] <= HIGHEST:
        between.insert(0, Gap(ordered[-1], ordered[0]))
        between.remove(max(between, key=lambda gap: gap.count))
    return [gap for gap in between if gap.count > 0]


def faults_for(sequence: Sequence, file_name: str) -> list[Fault]:
    """Return the warnings for a file that is not published yet. Call it in the scope of those who read its report."""
    earlier: QuerySet = Delivery.objects.filter(
        published=True, number__isnull=False, sender_gln=sequence.sender, receiver_gln=sequence.receiver
    )
    number, numbers = sequence.number, set(earlier.values_list("number", flat=True))
    if number in numbers:
        other = earlier.filter(number=number).earliest("id").file.name
        messages = [say("Sequence number {number} was used before, by {file}.", number=number, file=other)]
    else:
        messages = [_missing(gap) for gap in gaps([*numbers, number]) if number in (gap.before, gap.after)]
    return [Fault(message, Place(file_name), "warning") for message in messages]


def _missing(gap: Gap) -> Message:
    if gap.count == 1:
        return say("The file with sequence number {number} has not been loaded.", number=gap.first)
    return say(
        "The files with sequence numbers {first} to {last} have not been loaded.", first=gap.first, last=gap.last
    )
