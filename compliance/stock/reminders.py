"""The meters that should be back from a bench, for the daily digest."""

from collections.abc import Iterator
from datetime import date

from common.messages import say
from compliance.columns.stock import AT_BENCH
from compliance.models import Spare
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import DueItem, stage_on
from core.parties.columns import DSO
from core.ui.cells import url


def late_returns(day: date) -> Iterator[DueItem]:
    """Remind the party that sent each meter, once a week from the day after it was expected."""
    directory = Directory()
    late = Spare.objects.filter(state=AT_BENCH, whereabouts__expected_on__lt=day).select_related("whereabouts", "meter")
    for spare in late.order_by("pk"):
        entry, meter = spare.whereabouts, spare.meter
        assert entry and entry.expected_on
        order = [say("Order number: {number}.", number=entry.order_number)] if entry.order_number else []
        yield DueItem(
            f"bench_return:{meter.pk}",
            entry.expected_on,
            stage_on(day, entry.expected_on, ()) or 0,
            directory.by_mail((entry.author == DSO and meter.keeper_id) or directory.tso_id, ContactRole.METERING),
            say("Return of meter {serial}", serial=meter.serial),
            [say("At {bench} since {date}.", bench=entry.bench, date=entry.since), *order],
            url("meter", meter.pk),
        )
