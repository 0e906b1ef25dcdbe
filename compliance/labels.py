"""Labels for the rules' obligations, cases and findings. No Django."""

from common.messages import Message, say
from compliance.rules import FindingCode, ObligationKind

OBLIGATION_KINDS: dict[str, Message] = {
    ObligationKind.METER_CONTROL: say("Meter control"),
    ObligationKind.STATION_CONTROL: say("15-year station control"),
    ObligationKind.SERIES_CHECK: say("Series check"),
    ObligationKind.CORRECTIVE: say("Corrective work"),
}
# An instrument's test is planned and reminded like an obligation, but the contract does not ask for it.
INSTRUMENT_TEST = "instrument_test"
WORK_KINDS = OBLIGATION_KINDS | {INSTRUMENT_TEST: say("Instrument test")}


def work_on(kind: str, serial: str) -> Message:
    """Name a kind of work, with its meter or instrument if it has one."""
    if kind == INSTRUMENT_TEST:
        return say("Test of instrument {serial}", serial=serial)
    return say("{work}, meter {serial}", work=WORK_KINDS[kind], serial=serial) if serial else WORK_KINDS[kind]


CASE_STATUSES: dict[str, Message] = {"overdue": say("Overdue"), "open": say("Open"), "settled": say("Settled")}

MISSING_FACTS: dict[str, Message] = {
    FindingCode.NO_METER: say("Meter"),
    FindingCode.UNKNOWN_START: say("Start of the term"),
    FindingCode.UNKNOWN_SERIES_START: say("Last series check"),
    FindingCode.UNKNOWN_VOLUME: say("Annual volume"),
    FindingCode.UNKNOWN_SERIAL: say("Serial number"),
    FindingCode.UNKNOWN_TECHNIQUE: say("Technique"),
    FindingCode.UNKNOWN_ACCREDITATION: say("Accreditation of the bench"),
    FindingCode.OLD_WHEN_PLACED: say("Earlier history"),
    FindingCode.UNKNOWN_PLACEMENT_DATE: say("Placement date"),
    FindingCode.UNKNOWN_OWNER: say("Owner of the metering"),
    FindingCode.UNKNOWN_OPERATOR: say("Operator"),
}
DRIFT = "drift"
NEARING_SCOPE = "heading_into_scope"
RESTS_ON_DISPUTE = "rests_on_dispute"
WARNINGS: dict[str, Message] = {
    DRIFT: say("Meters drifting apart"),
    FindingCode.EXEMPT_AGAINST_DATA: say("Exempt, but the hourly data says otherwise"),
    NEARING_SCOPE: say("Exempt, but heading into scope"),
    FindingCode.EXEMPT_IN_DOUBT: say("Exempt, with a meter in doubt"),
    FindingCode.EXEMPT_OVERDUE: say("Exempt, but otherwise overdue"),
    FindingCode.UNCOUNTED_CONTROL: say("Control does not count"),
    FindingCode.UNCONFIRMED_CHECK: say("Declared check does not count yet"),
    RESTS_ON_DISPUTE: say("Compliant only by a disputed record"),
}
# From most to least pressing.
FINDINGS = MISSING_FACTS | WARNINGS
