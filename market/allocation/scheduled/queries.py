"""The scheduled messages as rows. A DSO has none: it sees what reached it in the message log."""

from datetime import date

from django.db import models
from django.db.models.functions import Coalesce

from common.dates import today
from common.messages import Message, say, verbatim
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from formats.tables.months import iso_month
from market.allocation.models import Dispatch, Subject
from market.allocation.models.dispatches import TRIED_FOR

SUBJECTS = {
    Subject.KCFD.value: verbatim("KCFD"),
    Subject.PROVISIONAL.value: say("Provisional infeed"),
    Subject.VALIDATED.value: say("Validated infeed"),
}
STATUSES = {"unsent": say("Not sent"), "incomplete": say("Sent with gaps"), "sent": say("Sent")}

_STATUS = models.Case(
    models.When(sent_at=None, then=models.Value("unsent")),
    models.When(problems=[], then=models.Value("sent")),
    default=models.Value("incomplete"),
)


def _finish(rows: list[Row]) -> None:
    for row in rows:
        row["problems"] = list(map(Message.from_json, row["problems"]))
        row["period"] = row["period"].isoformat() if row["subject"] == Subject.KCFD else iso_month(row["period"])


DISPATCHES = RowSource(
    Dispatch,
    same("id", "subject", "period", "to", "due", "sent_at", "status", "problems"),
    ("-due", "-id"),
    _finish,
    annotations=lambda: {"status": _STATUS, "to": Coalesce("dso__code", "gos__name")},
    reusable=True,
)
FILTERS = (Filter("subject", say("Message"), choices=SUBJECTS), Filter("status", say("Status"), choices=STATUSES))
SEARCH = ("dso__code", "gos__name")


def held_up(day: date) -> models.Q:
    return models.Q(sent_at=None, due__range=(day - TRIED_FOR, day))


def count_held_up() -> int:
    return Dispatch.objects.filter(held_up(today())).count()
