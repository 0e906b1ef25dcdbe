"""A locked statement for its page, which reads only the lines that it shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Count, Max
from django.db.models.functions import Length

from compliance.statements.ledger import Entry, Line, Totals
from compliance.statements.models import BookedLine, Summary
from compliance.statements.one_year import BOOKED_COLUMNS
from compliance.statements.statement import Statement


class BookedLines(Sequence[Line]):
    """These never change, so they can be read at any time."""

    def __init__(self, statement: int) -> None:
        self._stored = BookedLine.objects.filter(statement=statement)

    @cached_property
    def sizes(self) -> dict[str, int]:
        return self._stored.aggregate(lines=Count("pk"), reference=Max(Length("reference"), default=0))

    def __len__(self) -> int:
        return self.sizes["lines"]

    def __getitem__(self, part: Any) -> Any:
        stored = self._stored.order_by("id").values_list(*BOOKED_COLUMNS)[part]
        return list(map(_line, stored)) if isinstance(part, slice) else _line(stored)

    def __iter__(self) -> Iterator[Line]:
        yield from self[:]


def _line(stored: Sequence[Any]) -> Line:
    _statement, station, reason, reversal, *facts = stored
    return Line(Entry(*facts), station, reason, reversal)


@dataclass(frozen=True)
class SummedUp(Statement):
    """Takes from its `summary` what would take all its lines to tell."""

    lines: BookedLines
    summary: Summary

    @cached_property
    def totals(self) -> Totals:
        return Totals(*(getattr(self.summary, name) for name in Totals.__slots__))

    @cached_property
    def corrects(self) -> list[int]:
        return list(self.summary.corrects)

    @property
    def longest_reference(self) -> int:
        return self.lines.sizes["reference"]
