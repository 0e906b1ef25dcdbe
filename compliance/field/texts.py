"""The sentences that the phone's scripts show. The server translates them, and the scripts fill in the values."""

from common.messages import say
from compliance.field.forms import MOST_PHOTOS

_VISITS = {
    "today": say("Today"),
    "notDone": say("Not done yet"),
    "coming": say("The coming days"),
    "otherVisits": say("Other visits"),
    "aboutOtherVisits": say("Open one while you have coverage, and it stays on this phone."),
    "noVisitsToday": say("No visit is planned for you today."),
    "noCopy": say("This phone has no visits yet. Open My day once while you have coverage and are signed in."),
    "visitMissing": say("This is not on this phone. Try again when you have coverage."),
    "copyOf": say("This phone’s copy is of {moment}."),
    "myDay": say("My day"),
    "route": say("Route"),
    "onTheMap": say("Today’s route on the map"),
    "sheet": say("Sheet to print"),
    "done": say("Done"),
    "contacts": say("Contacts"),
    "lastReadings": say("Last readings"),
    "openPoints": say("Open points"),
    "equipment": say("Meters and instruments"),
    "line": say("Line {line}"),
    "recordCheck": say("Record a series check"),
    "recordTest": say("Record a test"),
    "swap": say("Swap"),
    "check": say("Series check"),
    "test": say("Test of instrument {serial}"),
    "meterSwap": say("Swap meter {serial}"),
    "instrumentSwap": say("Swap instrument {serial}"),
}
_ENTRIES = {
    "unsent": say("Not yet sent"),
    "sentLately": say("Sent lately"),
    "allSent": say("Everything has left this phone."),
    "draft": say("Not finished"),
    "ready": say("Waiting to be sent"),
    "refused": say("Needs your decision"),
    "sent": say("In the register"),
    "waits": say("This is sent by itself when there is coverage."),
    "waitsForEarlier": say("This waits for an earlier entry of this station: {entry}."),
    "notStored": say("The portal has not stored this. It is still on this phone."),
    "otherVerdict": say("The portal’s verdict differs from the one that this phone showed. The portal’s counts."),
    "openRecord": say("Open the record"),
    "goOn": say("Continue"),
    "change": say("Edit"),
    "sendAgain": say("Send again"),
    "sendAnyway": say("It is right: send it anyway"),
    "saveCopy": say("Save a copy"),
    "discard": say("Discard"),
    "confirmDiscard": say("Discard this entry with its photos? This cannot be undone."),
    "confirmDiscardSent": say(
        "This may have reached the portal already, and is then not taken back. Discard it from this phone?"
    ),
    "saved": say("Saved on this phone."),
    "storageFailed": say("This phone could not store that. Write the readings down, and free some space."),
    "notPersistent": say(
        "The browser may clear this phone’s copy when space runs out. Install the portal to prevent that."
    ),
    "notOffline": say("This browser cannot open the portal without coverage. That needs HTTPS, and no private window."),
    "signedOut": say("Your sign-in has ended. Nothing is lost: what waits is sent once you have signed in."),
    "signIn": say("Sign in"),
    "unreachable": say("The portal cannot be reached. You can go on working on this phone."),
    "portalFailed": say("The portal could not take an entry. It stays on this phone, which keeps trying."),
    "lost": say("The portal stored this, but no longer has it, as happens when a backup is restored. Send it again."),
    "wrongClock": say("This phone’s clock is wrong. Set it right, and check the date of each entry."),
    "removePhoto": say("Remove photo {number}"),
    "tooManyPhotos": say("An entry has at most {limit} photos.", limit=MOST_PHOTOS),
    "badPhoto": say("“{name}” cannot be read as a photo, or is larger than 30 MiB."),
    "witnessIncomplete": say("Give both the witness’s name and their signature, or neither."),
    "changedAfterSigning": say("The readings were changed after the witness had signed."),
    "required": say("A value is required here."),
    "mend": say("This is not finished yet. Correct the marked fields."),
}
_FIGURES = {
    "notANumber": say("“{value}” is not a number."),
    "twoReadings": say(
        "“{value}” can be read in two ways. Type {small} if its mark is a decimal mark, or {large} if it marks "
        "thousands."
    ),
    "outOfRange": say("{value} is outside the range of {minimum} to {maximum}."),
    "tooPrecise": say("{value} has more than {places} decimals."),
    "notAboveZero": say("{value} is not above zero."),
    "atLine": say("Line {number}: {message}"),
    "numbersPerLine": say("Give {count} numbers on each line, with semicolons between them."),
    "bothReadings": say("Give both the start and the end reading."),
    "belowStart": say("The end reading is below the start. If the counter rolled over, say so."),
    "noRollover": say("These readings do not look like a rollover. Check them both."),
    "mustAdvance": say("This counter must advance, by a plausible amount."),
    "otherVolume": say("The converted counter ran {volume} m³(n). Leave this empty, or correct the readings."),
    "noVolume": say("Give the converted counter’s readings, or else the volume."),
    "sameLine": say("A series check compares two different lines."),
    "bothConditions": say("Give the pressure and the temperature of both lines, or of neither."),
}
_VERDICTS = {
    "checkPassed": say("Passed: the meters are {deviation}% apart, and the limit is 1%."),
    "checkFailed": say("Failed: the meters are {deviation}% apart, more than 1%. That puts both in doubt."),
    "bothFigures": say("the converted volumes are {converted}% apart and the meters {meters}%"),
    "bothPassed": say("Passed: {figures}. The limit is 1% for each."),
    "bothFailed": say("Failed: {figures}. The limit is 1% for each. That puts both meters in doubt."),
    "shortRun": say(
        "The run is too short for counters that step by {step} m³: rounding alone can move the deviation by "
        "{percent}%. Measure at least {needed} m³(n)."
    ),
    "testVerdict": say("{verdict}: the largest error is {error} {unit}, and the tolerance {tolerance} {unit}."),
    "pass": say("Passed"),
    "fail": say("Failed"),
    "undecided": say("This is too close to the limit, or outside this phone’s table of the gas. The portal decides."),
}
TEXTS = _VISITS | _ENTRIES | _FIGURES | _VERDICTS
