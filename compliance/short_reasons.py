"""The short form of each reason for a due date. It is made from the reason's own values, and never stored."""

from common.messages import Message, say

_OF_A_TERM = say("Meter {event}: {years} years.")
_OF_A_FAILURE = say("Meter {failure}.")
_OF_A_START = Message("{start}.")

# By the full sentence. A test fails for a reason that is missing here, or that was reworded.
SHORT_FORMS = {
    "Meter {event}: {years} years at a station with series set-up. That is the term for two lines that are "
    "controlled in turn (annex 2, §1.1), and by our reading for any number of lines.": _OF_A_TERM,
    "Meter {event}: {years} years at a station {setup} (annex 2, §{clause}).": _OF_A_TERM,
    "One of the station’s meters is controlled within {years} years (annex 2, §1.1). By our reading they "
    "run from its freshest meter, {serial}, which was {event}.": say("Freshest meter {event}."),
    "{start}. A series check is yearly (annex 2, §1.1): by the agreement’s setting, it is due by the end "
    "of the next calendar year.": _OF_A_START,
    "{start}. A series check is yearly (annex 2, §1.1): by our reading, it is due within 1 year.": _OF_A_START,
    "Meter {failure}: by our reading it is in doubt, so recalibrate or replace it. The period of {days} "
    "days is a setting of the agreement.": _OF_A_FAILURE,
    "Meter {failure}: recalibrate or replace it (annex 2, §1.1). By our reading you may prove it against "
    "a fresh meter instead. The period of {days} days is a setting of the agreement.": _OF_A_FAILURE,
    "It failed its test on {date}: adjust it and test it again, or swap it.": say("Failed its test on {date}."),
    "Last tested on {date}. Interval in months, by our reading: {months}.": say("Last tested on {date}."),
    "Placed on {date}, with no test that counts. Interval in months, by our reading: {months}.": say(
        "Not tested since it was placed on {date}."
    ),
    "{reason} The test of {date} does not count: {why}.": say("The test of {date} does not count."),
    "{title}: last done on {date}. Interval in months: {months}.": say("{title}: last done on {date}."),
}


def short_reason(reason: Message) -> Message:
    """Return the short form. A reason that only adds to another has that one's, and a short one is its own."""
    if short := SHORT_FORMS.get(reason.text):
        return Message(short.text, reason.values)
    inner = dict(reason.values).get("reason")
    return short_reason(inner) if isinstance(inner, Message) else reason
