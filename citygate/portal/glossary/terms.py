"""The glossary. A test holds it to `docs/start/glossary.md`."""

from typing import NamedTuple

from common.messages import Message, say


class Term(NamedTuple):
    name: Message
    meaning: Message


TERMS = {
    "access-point": Term(say("Access point"), say("A customer’s or producer’s connection to a distribution network.")),
    "allocation": Term(say("Allocation"), say("The sharing of a GOS’s infeed among the shippers.")),
    "annex": Term(say("Annex"), say("One of the contract’s eight attachments.")),
    "as-found": Term(
        say("As found, as left"), say("The test results of a meter or an instrument before and after the work on it.")
    ),
    "gcv": Term(say("Calorific value (GCV)"), say("The energy in one m³(n) of gas.")),
    "case": Term(
        say("Case"),
        say("The follow-up of a failed series check, or of a control that found a meter outside its limits."),
    ),
    "chromatograph": Term(
        say("Chromatograph"), say("The instrument that measures the gas’s composition, and so its calorific value.")
    ),
    "contract": Term(
        say("Contract (cooperation agreement)"), say("The cooperation agreement between the TSO and a DSO.")
    ),
    "control": Term(say("Control"), say("A test of one meter: a revision, a recalibration or an in-service check.")),
    "converter": Term(
        say("Converter"),
        say("The instrument that turns a meter’s m³ into m³(n), from the pressure and the temperature."),
    ),
    "corrective-work": Term(say("Corrective work"), say("The work that a meter in doubt needs.")),
    "dcc": Term(say("DCC"), say("Digital Calibration Certificate: a laboratory’s certificate as an XML file.")),
    "declared": Term(
        say("Declared check"),
        say("A series check that a DSO supplied in a file, and that the TSO has not confirmed yet."),
    ),
    "deviation": Term(
        say("Deviation"), say("The difference between two meters in series, as a percentage of the smaller volume.")
    ),
    "digest": Term(say("Digest"), say("The daily e-mail with reminders.")),
    "dispatching": Term(say("Dispatching"), say("A party’s control room, which is staffed day and night.")),
    "dso": Term(say("DSO"), say("Distribution system operator: a company that runs a local gas network.")),
    "ean": Term(say("EAN"), say("The 18-digit code of a station, line, GOS or access point.")),
    "energy-correction": Term(
        say("Energy correction"),
        say("The energy that a line counted too little or too much in a period, which both parties approve."),
    ),
    "exempt": Term(say("Exempt"), say("Said of a station that measures too little gas for the rules to apply.")),
    "finding": Term(say("Finding"), say("Something to know or supply before you trust a due date.")),
    "flag": Term(say("Flag"), say("A mark on hourly values that look wrong.")),
    "gas-day": Term(say("Gas day"), say("The day from 06:00 to 06:00, Belgian time.")),
    "gas-quality": Term(
        say("Gas quality"), say("A station’s gas from a day on, with the method that calculates its compressibility.")
    ),
    "gln": Term(say("GLN"), say("The 13-digit code of a company in market messages.")),
    "gos": Term(
        say("GOS"), say("Aggregated receiving station: the stations that feed one connected distribution network.")
    ),
    "in-doubt": Term(
        say("In doubt"), say("Said of a meter that failed a series check or a control, until it is cleared.")
    ),
    "in-scope": Term(say("In scope"), say("Said of a station to which the rules apply.")),
    "in-service-check": Term(say("In-service check"), say("A control of a meter where it stands.")),
    "index": Term(say("Index"), say("The reading of a meter’s own counter, in m³.")),
    "infeed": Term(say("Infeed"), say("The gas that enters a distribution network through its receiving stations.")),
    "instrument": Term(
        say("Instrument"), say("A converter, a pressure or temperature transmitter, or a chromatograph.")
    ),
    "lapse": Term(say("Lapse"), say("A time in which an obligation was overdue.")),
    "levelling": Term(
        say("Levelling"), say("Bringing controls forward, so that no year exceeds a budget or a bench’s capacity.")
    ),
    "line": Term(say("Line"), say("One of a station’s parallel pipes, with room for one meter.")),
    "normal-volume": Term(
        say("m³(n)"), say("A normal cubic metre: gas volume converted to 0 °C and atmospheric pressure.")
    ),
    "mapping": Term(say("Mapping"), say("What the sheets and columns of a department’s own workbook mean.")),
    "measuring-chain": Term(
        say("Measuring chain"), say("A line’s meter and the instruments with which its energy is measured.")
    ),
    "mia": Term(
        say("MIA 2.1, MIG 6"), say("The older and the current edition of the rules and messages for the allocation.")
    ),
    "mop": Term(
        say("MOP, TOP, MIP"), say("A network’s maximum operating, temporary operating and maximum incidental pressure.")
    ),
    "node": Term(say("Node"), say("The TSO’s number for a group of lines in a station. A station can have several.")),
    "notice": Term(
        say("Notice"), say("A message in which one party tells the other of works or of a change in its network.")
    ),
    "nps-export": Term(say("NPS export"), say("A DSO’s file with the metering data of access points.")),
    "obligation": Term(say("Obligation"), say("One piece of work that the rules require, with its due date.")),
    "operator": Term(say("Operator"), say("The party that runs a station.")),
    "our-reading": Term(say("Our reading"), say("A choice that citygate makes where the contract is silent.")),
    "metering-owner": Term(
        say("Owner of the metering"),
        say("The party that owns a station’s meters, and bears the cost of their controls."),
    ),
    "party": Term(say("Party"), say("The TSO or a DSO.")),
    "placement": Term(
        say("Placement"),
        say("One stay of a meter or an instrument on a line or at a station. It stands there in that time."),
    ),
    "plan": Term(
        say("Plan, visit"),
        say(
            "A date and a person for one piece of work. The plans with the same station, date and person are one visit."
        ),
    ),
    "point": Term(say("Point"), say("The name under which a metering file reports values.")),
    "proposal": Term(say("Proposal"), say("A DSO’s change to a station that waits for the TSO’s confirmation.")),
    "ramp": Term(
        say("Ramp, step"),
        say("The shapes of an energy correction: an error that grows from zero, or one that is the same throughout."),
    ),
    "recalibration": Term(say("Recalibration"), say("A control at an accredited test bench.")),
    "receiving-station": Term(
        say("Receiving station"), say("A place where gas passes from the TSO to a DSO and is measured.")
    ),
    "reconciliation": Term(
        say("Reconciliation"), say("The later settlement between shippers, once customers’ meters have been read.")
    ),
    "reference-standard": Term(
        say("Reference standard"), say("A certified device or gas with which instruments are tested.")
    ),
    "register": Term(say("Register"), say("The stations, lines and meters in citygate, with their history.")),
    "revision": Term(say("Revision"), say("A recalibration for which the bearings and worn parts are replaced.")),
    "series-check": Term(say("Series check"), say("A comparison of two meters through which the same gas flows.")),
    "series-run": Term(say("Series run"), say("Hours in which the metering data shows two lines in series.")),
    "series-set-up": Term(say("Series set-up"), say("Pipework that lets a station put two meters in series.")),
    "shipper": Term(say("Shipper"), say("A company that has gas carried through the transmission network.")),
    "spare": Term(say("Spare"), say("A meter in stock.")),
    "spoc": Term(
        say("SPOC"), say("Single point of contact: the user who manages a party’s accounts and contact sheet.")
    ),
    "station-control": Term(
        say("Station control"),
        say("At a station with series set-up, the control of at least one of its meters within 15 years."),
    ),
    "swap": Term(say("Swap"), say("Taking one meter off a line and placing another on the same day.")),
    "technician": Term(say("Technician"), say("A user with a base, to whom a planning run gives visits.")),
    "term": Term(say("Term"), say("The years that a meter may stay in use until its next control.")),
    "transfer-of-energy": Term(
        say("Transfer of energy"), say("The reporting of flexibility volumes in the electricity market.")
    ),
    "tso": Term(
        say("TSO"), say("Transmission system operator: the company that runs the national high-pressure network.")
    ),
    "void": Term(say("Void"), say("To withdraw a record, so that it stays visible but no longer counts.")),
    "weight": Term(
        say("Weight"),
        say(
            "The factor with which a line counts in its station’s total. It is normally 1, and 0.5 for lines in series."
        ),
    ),
    "whereabouts": Term(
        say("Whereabouts"), say("Where a spare is: awaiting shipment, at a bench, ready for use or scrapped.")
    ),
    "worker": Term(say("Worker"), say("A background process of citygate that sends messages and does long jobs.")),
}
