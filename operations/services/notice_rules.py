"""What each kind of notice must meet. A rule gets the notice as it would be, and refuses it or says what follows."""

from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import Any

from common.dates import day_of, require_past
from common.faults import Fault, Place, Refused
from common.messages import say
from common.text import fold
from core.parties.sides import other_side
from core.ui.rows import this_minute
from core.writing import Batch
from operations import kinds
from operations.models import Notice
from operations.rules import NOTICE_HOURS, is_short_notice
from stations.models import Gos, Station
from stations.queries import gos_on

_LONGEST = timedelta(days=366)
# How long ago works may have begun without a question, by whether they are an urgent repair.
_JUST_BEGUN = {True: timedelta(days=1), False: timedelta(hours=1)}


def consequences(notice: Notice) -> dict[str, Any]:
    """Refuse a notice that breaks its kind's rule. Return its `urgent` and `awaits` fields."""
    check_period(notice.starts_at, notice.ends_at, "ends_at")
    rule = _RULES.get(notice.kind)
    return {"urgent": bool(rule and rule(notice)), "awaits": to_confirm(notice)}


def check_period(start: datetime, end: datetime | None, column: str) -> None:
    if end and end <= start:
        raise Refused.because(say("It must end after it starts."), column)
    if end and end - start > _LONGEST:
        raise Refused.because(say("A notice covers a year at most."), column)


def to_confirm(notice: Notice) -> str:
    """Return the side that must confirm the notice, or "" if it only informs."""
    asks = is_joint(notice) or (notice.kind in kinds.WORKS and notice.ends_at and notice.ends_at <= notice.announced_at)
    return other_side(notice.sender) if asks else ""


def is_joint(notice: Notice) -> bool:
    return bool(kinds.KINDS[notice.kind].joint or notice.both_switch)


def question_past(batch: Batch, notice: Notice, changed: Collection[str]) -> None:
    """Ask for confirmation if works lie in the past, which is often a mistyped year or month.

    An urgent repair is given more leeway, because it may have begun.
    """
    if notice.kind not in kinds.WORKS or "starts_at" not in changed:
        return
    now = this_minute()
    if notice.ends_at and notice.ends_at <= now:
        batch.question(say("These works are over already. Check the dates."), "ends_at")
    elif notice.starts_at < now - _JUST_BEGUN[notice.urgent]:
        batch.question(say("These works have begun already. Check the date."), "starts_at")


def _intervention(notice: Notice) -> bool:
    late = is_short_notice(notice.announced_at, notice.starts_at)
    if late and not notice.urgent_reason:
        message = say(
            "An intervention and its tasks are announced at least {hours} hours ahead. Start later, or say why this "
            "is an urgent repair.",
            hours=NOTICE_HOURS,
        )
        raise Refused.because(message, "starts_at")
    return late


def _switching(notice: Notice) -> bool:
    names = ("coordinator", "coordinator_name")
    if notice.both_switch:
        message, wrong = say("Needed if both parties switch."), [name for name in names if not getattr(notice, name)]
    else:
        message = say("A party that switches alone coordinates that itself. Leave this out.")
        wrong = ["coordinator"] if notice.coordinator not in ("", notice.sender) else []
    if wrong:
        raise Refused(Fault(message, Place(column=name)) for name in wrong)
    return False


def _coupling(notice: Notice) -> bool:
    require_past(notice.starts_at, "starts_at")
    own = Station.objects.filter(pk=notice.station_id or 0).values(then=gos_on(day_of(notice.starts_at)))
    if fold(notice.other_gos) in map(fold, Gos.objects.filter(pk__in=own).values_list("name", flat=True)):
        raise Refused.because(say("That is the station’s own GOS. Name the other one."), "other_gos")
    return True


# Each returns whether the notice is urgent.
_RULES: dict[str, Callable[[Notice], bool]] = {
    kinds.INTERVENTION: _intervention,
    kinds.SWITCHING: _switching,
    kinds.COUPLING: _coupling,
}
