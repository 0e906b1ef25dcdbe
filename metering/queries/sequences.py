"""Gaps and repeats in the sequence numbers of NPS files. They are derived, so a late file closes its gap."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from common.faults import Fault, Place
from common.messages import Message, say
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter
from formats.readings import Sequence
from metering.models import Delivery

# The counter has six digits. Whether it goes on with 0 or 1 is not published, so 0 is never missed.
HIGHEST = 999_999

KINDS = {"gap": say("Missing"), "repeat": say("Used more than once")}
FILTERS = (Filter("kind", say("Kind"), choices=KINDS),)
SEARCH = ("sender", "receiver", "file")

NUMBERED = RowSource(
    Delivery,
    {
        "sender": "sender_gln",
        "receiver": "receiver_gln",
        "number": "number",
        "file": "file__name",
        "file_id": "file_id",
        "sha256": "file__sha256",
        "received_at": "file__received_at",
    },
    order=("id",),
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
    earlier = NUMBERED.queryset().filter(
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


def open_rows() -> list[Row]:
    """Return the gaps and repeats, newest first. A gap names the file after it, and a repeat its last file."""
    series: dict[tuple[str, str], dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for file in NUMBERED.rows(published=True, number__isnull=False):
        series[file["sender"], file["receiver"]][file["number"]].append(file)
    rows = [row for files in series.values() for row in _open_in(files)]
    return sorted(rows, key=lambda row: (row["received_at"], row["file_id"]), reverse=True)


def _open_in(files: dict[int, list[Row]]) -> Iterator[Row]:
    for gap in gaps(files):
        yield files[gap.after][0] | {"kind": "gap", "first": gap.first, "last": gap.last, "count": gap.count}
    for number, same in files.items():
        # Two parties may each have loaded the very same file.
        if (count := len({file["sha256"] for file in same})) > 1:
            yield same[-1] | {"kind": "repeat", "first": number, "last": number, "count": count}
