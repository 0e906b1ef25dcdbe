"""What a review has found, in a form that is easy to compare."""

from datetime import date

from common.gas_time import GAS
from common.messages import Message
from core.scope import SYSTEM
from core.writing import Batch
from metering import review
from metering.models import Flag, MeasuredYear, SeriesRun


def hour(day, number):
    return GAS.start_of(date.fromisoformat(day), number)


def varying(count, start=100):
    """Volumes that are never stuck."""
    return [start + index % 2 for index in range(count)]


def edit(instance, **fields):
    batch = Batch(SYSTEM)
    batch.save(type(instance), instance, fields)
    batch.commit()


def years(station="101"):
    review.catch_up()
    found = MeasuredYear.objects.filter(station__code=station)
    return {year: tuple(rest) for year, *rest in found.values_list("year", "volume", "hours", "complete")}


def runs():
    review.catch_up()
    columns = "line_a__name", "line_b__name", "start", "end", "volume_a", "volume_b"
    return list(SeriesRun.objects.order_by("start", "line_a__name").values_list(*columns))


def flags(kind=None):
    review.catch_up()
    found = Flag.objects.filter(**{"kind": kind} if kind else {}).order_by("start", "line__name")
    columns = "line__name", "start", "end", "hours", "reason"
    return [(*rest, str(Message.from_json(reason))) for *rest, reason in found.values_list(*columns)]
