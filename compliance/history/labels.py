from common.messages import Message, say
from compliance.rules.past import Ending, YearResult

HISTORY = say("Compliance history")
LAPSES = say("Lapses")
RATE = say("Compliance rate per month")

ENDINGS: dict[str, Message] = {
    Ending.WORK: say("Work done"),
    Ending.SWAP: say("Meter swapped or removed"),
    Ending.CLOSING: say("Station closed"),
    Ending.EXEMPTION: say("Station became exempt"),
    Ending.SET_UP: say("Change of set-up"),
    Ending.AGREEMENT: say("Change of agreement"),
}
STILL_OVERDUE = say("Still overdue")
YEAR_RESULTS: dict[str, Message] = {
    YearResult.ON_TIME: say("On time"),
    YearResult.LATE: say("Late"),
    YearResult.MISSED: say("Missed"),
    YearResult.FAILED: say("Failed"),
    YearResult.NO_RECORDS: say("No records"),
    YearResult.NOT_IN_SCOPE: say("Not in scope"),
}
