"""Gathers the viewer's list. One query counts every kind, and only the kinds that have something are read."""

from dataclasses import dataclass

from django.db.models import Func, IntegerField, QuerySet, Subquery

from citygate.portal.today import answers, market, metering, operations, people, work
from citygate.portal.today.items import Item, Urgency
from citygate.portal.today.kinds import Found
from core.parties.models import Party
from core.reuse import reuse
from core.scope import current_viewer
from market.switches import switched_on

# Items of the same urgency stand in this order.
_IN_ORDER = (
    operations.incidents,
    operations.undelivered_notices,
    work.my_visits,
    answers.records_to_answer,
    operations.notices_and_visitors,
    work.lines_in_series,
    work.overdue,
    work.failed_checks,
    work.meters_outside_limits,
    market.allocation,
    market.unsent_messages,
    market.master_data,
    market.valid_shippers,
    market.transfer_of_energy,
    market.rninfo,
    market.rsinfo,
    answers.dates_to_answer,
    operations.offtake_forecasts,
    people.access_and_privacy,
    people.contact_sheet,
    answers.proposals,
    answers.declared_checks,
    metering.series_runs,
    metering.changed_series_runs,
    answers.energy_corrections,
    answers.cost_statements,
    metering.files_with_a_question,
    metering.refused_files,
    metering.points_to_link,
    work.late_from_the_bench,
    work.due_soon,
    metering.flags,
    metering.sequence_gaps,
    answers.disputed_records,
    answers.compliant_by_dispute,
)
KINDS = {kind.name: kind for kind in _IN_ORDER}
_RANK = {urgency: rank for rank, urgency in enumerate(Urgency)}


@dataclass(frozen=True)
class Needs:
    """The items by urgency, each with the name of its kind, and the number of rows that each kind has."""

    items: list[tuple[str, Item]]
    numbers: dict[str, int]


def what_needs_me() -> Needs:
    viewer, processes = current_viewer(), switched_on()
    kinds = tuple(name for name, kind in KINDS.items() if kind.is_for(viewer, processes))
    counts = iter(reuse(_counting, kinds)[0])
    items, numbers = [], {}
    for name in kinds:
        found = Found([(source, next(counts)) for source in KINDS[name].sources])
        numbers[name] = found.number
        if found.number or not found.parts:
            items += [(name, item) for item in KINDS[name].items(found)]
    return Needs(sorted(items, key=lambda each: _RANK[each[1].urgency]), numbers)


def _counting(kinds: tuple[str, ...]) -> QuerySet:
    """Build one row with a count for each source. The viewer's party only serves to have a row."""
    count = Func(template="COUNT(*)", output_field=IntegerField())  # `Count` would group the subquery
    counts = (Subquery(source.queryset().values_list(count)) for name in kinds for source in KINDS[name].sources)
    return Party._base_manager.filter(pk=current_viewer().party_id or 0).values_list(*counts)
