"""The market's monthly work that waits for the viewer's party."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Exists, F, Q

from accounts.helpdesk.queries import working_days
from citygate.portal.today.items import WEEK, Item, Urgency, folded, urgency_of
from citygate.portal.today.kinds import Found, kind
from common.dates import add_months, today
from common.gas_time import month_of
from common.messages import say
from core.parties.columns import DSO, TSO
from core.scope import Role, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from formats.tables.months import iso_month
from formats.toe.months import due_on
from market.allocation.models import Dispatch
from market.allocation.queries import months
from market.allocation.scheduled.queries import held_up
from market.allocation.steps.deadlines import last_day
from market.masterdata import reminders as masterdata
from market.masterdata.models import Declaration, Publication, Validity
from market.processes import Process
from market.reconciliation.models import AcceptedRnInfo, IssuedRsInfo, NetworkPoint
from market.reconciliation.progress import MonthProgress
from market.reconciliation.queries import calendar
from market.toe.models import Delivery, Month

_OUR_MONTHS = months.MONTHS.but(order=("month", "gos__name"), where=lambda: Q(waits_for_me=True))


@kind(_OUR_MONTHS, needs=Role.ENGINEER, process=Process.ALLOCATION)
def allocation(found: Found) -> Iterator[Item]:
    items = [item for row in found.first() if (item := _allocation(row))]
    return folded(items, found.number, f"{url('allocation-board')}?waits_for_me=yes")


def _allocation(row: Row) -> Item | None:
    viewer = current_viewer()
    ours = (wait for wait in row["waits"] if (wait.party == months.TSO if viewer.is_tso else wait.dso_id))
    if (wait := min(ours, key=lambda wait: wait.due, default=None)) is None:
        return None
    where, by = f"{row['gos']}, {iso_month(row['month'])}", last_day(wait.due)
    what = say("{label}: {value}", label=say("Allocation"), value=wait.task)
    return Item(urgency_of(by), what, url("allocation-month", row["id"]), where=where, by=by)


@kind(
    RowSource(Dispatch, same("id"), where=lambda: held_up(today())),
    needs=Role.ENGINEER,
    side=TSO,
    process=Process.ALLOCATION,
)
def unsent_messages(_found: Found) -> Iterator[Item]:
    what = say("A scheduled market message could not be sent")
    yield Item(Urgency.TODAY, what, f"{url('allocation-scheduled')}?status=unsent")


@kind(RowSource(Declaration, same("id")), needs=Role.ENGINEER, side=DSO, process=Process.ALLOCATION)
def master_data(_found: Found) -> Iterator[Item]:
    deadlines, this_month = working_days(), month_of(today())
    for month in (this_month, add_months(this_month, 1)):
        by = masterdata.provisional_due(month, deadlines)
        for subjects in masterdata.carried_over(month).values() if by <= today() + WEEK else ():
            what = say("Send the master data of {month}", month=iso_month(month))
            yield Item(urgency_of(by), what, masterdata.page_for(month, subjects), by=by)


def _valid_and_unpublished() -> Q:
    return ~Q(Exists(Publication.objects.filter(month=_last_month())))


def _last_month() -> date:
    return add_months(month_of(today()), -1)


@kind(
    RowSource(Validity, same("id"), where=_valid_and_unpublished),
    needs=Role.ENGINEER,
    side=TSO,
    process=Process.ALLOCATION,
)
def valid_shippers(_found: Found) -> Iterator[Item]:
    if masterdata.shippers_are_unpublished(month := _last_month()):
        what = say("Publish the valid shippers of {month}", month=iso_month(month))
        by = masterdata.shippers_due(month, working_days())
        yield Item(urgency_of(by), what, url("market-validities-publish"), by=by)


def _without_files() -> Q:
    unsent = Delivery.objects.exclude(sent_revision=F("revision"))
    return Q(month__lt=today().replace(day=1), pk__in=unsent.values("month"))


@kind(
    RowSource(Month, same("id", "month"), ("month",), where=_without_files),
    needs=Role.ENGINEER,
    side=TSO,
    process=Process.TOE,
)
def transfer_of_energy(found: Found) -> Iterator[Item]:
    for row in found.first(None):
        what = say("Make the files of the transfer of energy of {month}", month=iso_month(row["month"]))
        yield Item(urgency_of(due_on(row["month"])), what, url("toe-month", row["id"]), by=due_on(row["month"]))


@kind(RowSource(NetworkPoint, same("id")), needs=Role.ENGINEER, side=DSO, process=Process.RECONCILIATION)
def rninfo(_found: Found) -> Iterator[Item]:
    deadlines = calendar()
    progress = MonthProgress(deadlines.open_month(today()))
    if progress.missing and not progress.is_settled:
        month, by = iso_month(progress.month), deadlines.late_from(progress.month) - timedelta(1)
        what = say("Send the RNINFO for {month}", month=month)
        yield Item(urgency_of(by), what, f"{url('reconciliation')}?month={month}", by=by)


def _unsettled() -> Q:
    return ~Q(month__in=IssuedRsInfo.objects.values("month"))


@kind(
    RowSource(AcceptedRnInfo, same("month"), ("month",), where=_unsettled),
    needs=Role.ENGINEER,
    side=TSO,
    process=Process.RECONCILIATION,
)
def rsinfo(found: Found) -> Iterator[Item]:
    """Yield each month with messages and without an RSINFO, once the DSOs' deadline has passed."""
    deadlines = calendar()
    for month in dict.fromkeys(row["month"] for row in found.first(None)):
        if deadlines.late_from(month) <= today():
            what = say("Make the RSINFO for {month}", month=iso_month(month))
            yield Item(Urgency.TODAY, what, f"{url('reconciliation')}?month={iso_month(month)}")
