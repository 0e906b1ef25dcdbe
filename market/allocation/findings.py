"""Finds problems in a month's latest allocations. A DSO gets the details of its own only."""

from datetime import date

from common.messages import Message, say
from core.scope import current_viewer, unscoped
from market.allocation.models import Allocation, GosMonth
from market.allocation.queries.results import latest_allocations
from market.masterdata.periods import Period
from market.masterdata.queries import Lapses
from market.models import MarketRole, Participant
from market.processes import Edition

_ELSEWHERE = say("Another DSO’s allocation gives energy to a shipper that is not valid.")


def findings(month: GosMonth) -> list[Message]:
    differing = month.allocations.filter(pk__in=latest_allocations(month), differing_lines__gt=0)
    return lapsed_shippers(month) + [
        say(
            "Allocation {number} of {dso} has S88 or S98 lines that differ from the GRF or from its other lines: "
            "{count}.",
            number=number,
            dso=dso,
            count=count,
        )
        for number, dso, count in differing.order_by("dso__code").values_list("number", "dso__code", "differing_lines")
    ]


def lapsed_shippers(month: GosMonth) -> list[Message]:
    """Describe energy given to shippers that are not valid. A validity can end after an allocation was accepted."""
    viewer, found = current_viewer(), []
    with unscoped():
        lapses = Lapses(Edition(month.edition))
        shippers = dict(Participant.objects.filter(role=MarketRole.SHIPPER).values_list("gln", "pk"))
        for each in Allocation.objects.filter(pk__in=latest_allocations(month)).select_related("dso").order_by("pk"):
            for gln in sorted({key.shipper for key in each.series} & shippers.keys()):
                gaps = lapses.of(shippers[gln], month.gos_id, Period.of_month(month.month))
                if gaps and (day := _first_with_energy(month, each, gln, gaps)):
                    message = say(
                        "The allocation of {dso} gives energy to shipper {gln}, which is not valid on {date}.",
                        dso=each.dso.code,
                        gln=gln,
                        date=day,
                    )
                    found.append(message if viewer.acts_for(each.dso_id) else _ELSEWHERE)
    return list(dict.fromkeys(found))


def _first_with_energy(month: GosMonth, allocation: Allocation, gln: str, gaps: list[Period]) -> date | None:
    span, own = month.span, [values for key, values in allocation.series.items() if key.shipper == gln]
    for day, start, length in zip(span.days, span.day_starts.tolist(), span.lengths.tolist(), strict=True):
        is_lapsed = any(gap.first <= day <= gap.last for gap in gaps)
        if is_lapsed and any(any(values[start : start + length]) for values in own):
            return day
    return None
