"""Answers the auditor's question whether a station was ever late."""

from datetime import date
from decimal import Decimal

from common.messages import Message, say
from common.status import Status
from compliance.history.cells import ROUGH
from compliance.history.labels import ENDINGS
from compliance.history.queries import LAPSE_ROWS
from compliance.labels import work_on
from compliance.rules.past import Ending
from core.ui.rows import Row

LATEST = 3
# What `ever_late` needs in a station's row.
ABOUT_THE_PAST = {"times_late": "standing__times_late", "records_from": "standing__records_from"}

_LAPSES = LAPSE_ROWS.only("kind", "serial", "due", "done_on", "days_late", "ended_by", "rough")


def ever_late(station: Row) -> Row:
    """Return the sentences of the answer, and the latest lapses."""
    times = station["times_late"]
    lapses = _LAPSES.rows(station=station["id"], limit=LATEST) if times else []
    sentences = [_verdict(times)]
    if station["records_from"]:
        sentences.append(records_begin(station["records_from"]))
    if station["status"] == Status.INCOMPLETE:
        sentences.append(say("A missing fact may hide a lapse."))
    return {"sentences": sentences, "lapses": list(map(_sentence, lapses)), "times": times, "more": times > LATEST}


def records_begin(day: date) -> Message:
    return say("Its history is known from {date}.", date=day)


def _verdict(times: int) -> Message:
    if times > 1:
        return say("This station was late {number} times.", number=times)
    return say("This station was late once.") if times else say("This station was never late, by its records.")


def _sentence(lapse: Row) -> Message:
    facts = {"work": work_on(lapse["kind"], lapse["serial"]), "due": lapse["due"]}
    days = say("1 day") if lapse["days_late"] == 1 else say("{number} days", number=Decimal(lapse["days_late"]))
    if lapse["done_on"] is None:
        sentence = say("{work}: due on {due}, still overdue after {days}.", days=days, **facts)
    elif lapse["ended_by"] == Ending.WORK:
        sentence = say("{work}: due on {due}, done on {date}, {days} late.", date=lapse["done_on"], days=days, **facts)
    else:
        sentence = say(
            "{work}: due on {due}, ended on {date} after {days}. {ending}.",
            date=lapse["done_on"],
            days=days,
            ending=ENDINGS[lapse["ended_by"]],
            **facts,
        )
    return say("{sentence} {remark}.", sentence=sentence, remark=ROUGH) if lapse["rough"] else sentence
