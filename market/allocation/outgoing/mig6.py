"""Sends MIG 6's ICF-DAI and decisions as tables. The clearing house's XML schemas are not available."""

from collections.abc import Sequence

from common.dates import BELGIUM
from core.parties.models import Party
from formats.tables.months import iso_month
from formats.tables.writers import Output, to_csv
from market import outbox
from market.allocation.figures import monthly_totals
from market.allocation.models import Calculation, GosMonth
from market.allocation.steps.machine import Step
from market.allocation.steps.mig6 import market_version
from market.calculations.exact import as_decimal
from market.processes import Process

CHECK = "a check of the clearing house's figure"


def send_calculation(month: GosMonth, made: Calculation) -> None:
    header = ("version", "icf", "dai", "shipper", "segment", "direction", "energy")
    for allocation in month.allocations.filter(pk__in=made.allocation_ids).select_related("dso"):
        figures = allocation.number, made.icf, made.dai
        rows = [(*figures, *key, as_decimal(total)) for key, total in monthly_totals([allocation.series]).items()]
        _send(month, allocation.dso, "ICF-DAI", header, rows)


def announce(month: GosMonth, news: str) -> None:
    published_as = market_version(month.publications) if month.step == Step.PUBLISHED else ""
    at = month.since.astimezone(BELGIUM).isoformat(timespec="seconds")
    for seat in month.seats.select_related("dso"):
        row = seat.number, news, published_as, month.reason, at
        _send(month, seat.dso, "DECISION", ("version", "decision", "published_as", "reason", "at"), [row])


def _send(month: GosMonth, dso: Party, type: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    about = month.gos.ean, iso_month(month.month), dso.code
    table = Output(type, ("gos", "month", "dso", *header, "status"), [(*about, *row, CHECK) for row in rows])
    name = f"{type}_{month.gos.ean}_{month.month:%Y%m}_{month.turn}.csv"
    outbox.send(
        Process.ALLOCATION, type, name, to_csv(table), dso, dso_id=dso.pk, month=month.month, topic=month.audit_topic
    )
