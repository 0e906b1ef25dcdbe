"""The costs and booked lines that one year's statement is made from, so that its page need not read all years.

The ledger treats each cost by itself. So it is enough to read every cost that can give a line on that statement,
with all that was ever booked for it.
"""

from collections.abc import Container
from operator import itemgetter
from typing import Any

from django.db.models import Exists, OuterRef, Q

from compliance.models import Cost
from compliance.statements.ledger import Entry
from compliance.statements.models import BookedLine
from core.database import filter_in

COST_COLUMNS = ("dso", "station__code", "id", *Entry._fields[1:])
BOOKED_COLUMNS = ("statement", "station_code", "reason", "reversal", *Entry._fields)
_ALIKE = {name: OuterRef(name) for name in Entry._fields[1:]}


def rows_for_year(dso: int, year: int, locked: Container[int], corrections: bool) -> tuple[list[Any], list[Any]]:
    """Return the costs, as `COST_COLUMNS`, and the booked lines, as `BOOKED_COLUMNS`, that this year depends on.

    Without `corrections`, the costs are not compared with what the locked years have booked.
    """
    of_the_dso, lines = (
        Cost.objects.filter(dso=dso).values_list(*COST_COLUMNS),
        BookedLine.objects.filter(statement__dso=dso),
    )
    if year in locked:
        return [], list(lines.filter(statement__year=year).order_by("id").values_list(*BOOKED_COLUMNS))
    costs = list(of_the_dso.filter(date__year=year))
    if not corrections or year - 1 not in locked:
        return costs, []
    carried_from = year
    while carried_from - 1 in locked:
        carried_from -= 1
    is_booked = Exists(lines.filter(cost_id=OuterRef("pk"), **_ALIKE))
    costs += of_the_dso.filter(~is_booked, date__year__gte=carried_from, date__year__lt=year)
    # These are two queries, because PostgreSQL would run a subquery again for every line.
    is_unchanged = Exists(Cost.objects.filter(dso=dso, pk=OuterRef("cost_id"), **_ALIKE))
    corrected = set(lines.filter(Q(reversal=True) | ~is_unchanged).values_list("cost_id", flat=True))
    numbered = filter_in(lines.values_list("id", *BOOKED_COLUMNS), "cost_id", corrected)
    booked = [line[1:] for line in sorted(numbered, key=itemgetter(0))]
    others = corrected - {row[COST_COLUMNS.index("id")] for row in costs}
    return costs + filter_in(of_the_dso, "pk", others), booked
