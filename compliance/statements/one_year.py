"""The costs and booked lines that one year's statement is made from, so that its page need not read all years.

The ledger treats each cost by itself. So it is enough to read every cost that can give a line on that statement or a
line dated in that year, with all that was ever booked for it.
"""

from collections.abc import Container
from datetime import date
from operator import itemgetter
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from compliance.models import Cost
from compliance.statements.ledger import Entry
from compliance.statements.models import BookedLine
from core.database import filter_in

COST_COLUMNS = ("dso", "station__code", "id", *Entry._fields[1:])
BOOKED_COLUMNS = ("statement", "station_code", "reason", "reversal", *Entry._fields)
_ALIKE = {name: OuterRef(name) for name in Entry._fields[1:]}


def rows_for_year(dso: int, year: int, locked: Container[int]) -> tuple[list[Any], list[Any]]:
    """Return the costs, as `COST_COLUMNS`, and the booked lines, as `BOOKED_COLUMNS`, that this year depends on."""
    carried_from = year
    while carried_from - 1 in locked:
        carried_from -= 1
    first, last = date(year, 1, 1), date(year, 12, 31)
    costs = list(_costs(dso, date(carried_from, 1, 1), first, last))
    # These are two queries, because PostgreSQL would run a subquery again for every line.
    lines = BookedLine.objects.filter(statement__dso=dso).values_list("id", *BOOKED_COLUMNS)
    cost_ids = {cost for (cost,) in _relevant_cost_ids(dso, year, first, last)}
    booked = [line[1:] for line in sorted(filter_in(lines, "cost_id", cost_ids), key=itemgetter(0))]
    others = {row[BOOKED_COLUMNS.index("cost_id")] for row in booked} - {row[COST_COLUMNS.index("id")] for row in costs}
    return costs + filter_in(Cost.objects.filter(dso=dso).values_list(*COST_COLUMNS), "pk", others), booked


def _costs(dso: int, carried_from: date, first: date, last: date) -> QuerySet:
    """Select the year's costs, and those of the locked years just before it that differ from what was booked."""
    is_booked = Exists(BookedLine.objects.filter(statement__dso=dso, cost_id=OuterRef("pk"), **_ALIKE))
    costs = Cost.objects.filter(Q(date__gte=first) | ~is_booked, dso=dso, date__gte=carried_from, date__lte=last)
    return costs.values_list(*COST_COLUMNS)


def _relevant_cost_ids(dso: int, year: int, first: date, last: date) -> QuerySet:
    """Select the ids of costs that are booked in or for this year, or that were reversed or changed after booking."""
    lines = BookedLine.objects.filter(statement__dso=dso)
    is_unchanged = Exists(Cost.objects.filter(dso=dso, pk=OuterRef("cost_id"), **_ALIKE))
    of_the_year = Q(date__gte=first, date__lte=last) | Q(statement__year=year)
    return lines.filter(of_the_year | Q(reversal=True) | ~is_unchanged).values_list("cost_id")
