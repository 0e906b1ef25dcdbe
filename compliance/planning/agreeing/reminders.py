"""The dates that wait for a party's answer, for the daily digest: one item for each party and DSO."""

from collections.abc import Iterator
from datetime import date
from urllib.parse import urlencode

from django.conf import settings

from common.messages import say
from compliance.planning.models import Plan
from compliance.rules.history import group
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import DueItem, stage_on
from core.parties.columns import TSO
from core.ui.cells import url


def unanswered_dates(day: date) -> Iterator[DueItem]:
    """Remind of the open dates as their first one comes near."""
    waiting = Plan.objects.exclude(awaits="").values_list(
        "awaits", "with_dso", "with_dso__code", "with_dso__name", "date", "station", "person"
    )
    directory = Directory()
    for (side, dso, code, name), visits in group(waiting.distinct(), lambda row: row[:4]).items():
        first = min(row[4] for row in visits)
        if (stage := stage_on(day, first, settings.REMINDER_DAYS["series_check"])) is not None:
            yield DueItem(
                f"answers:{side}:{dso}",
                first,
                stage,
                directory.by_mail(directory.tso_id if side == TSO else dso, ContactRole.METERING),
                say("{label}: {value}", label=name, value=say("Dates to agree")),
                [say("Dates that wait for your answer: {number}", number=len(visits))],
                f"{url('plan-answers')}?{urlencode({'dso': code})}",
            )
