"""The codes of the NPS catalogue, and what they mean in the portal."""

from common.gas_time import ELECTRICITY, GAS
from formats.readings import Status, Unit

MARKETS = {"27": GAS, "23": ELECTRICITY}
UNITS = {
    GAS: {"KWH": Unit.KWH, "MTQ": Unit.MTQ, "D90": Unit.D90, "KWT": Unit.KWT},
    ELECTRICITY: {"KWT": Unit.KWT, "KVR": Unit.KVR, "KWH": Unit.KWH, "KRH": Unit.KRH, "K3": Unit.KRH},
}
TIME_FRAMES = {"E07-B37": "TH", "E07-E11": "HI", "E07-E10": "LO", "E07-E12": "PE", "E07-B36": "LOX", "E07-B48": "NU"}

NO_VALUE, PADDING = "?", "Z03"
STATUSES = {
    NO_VALUE: Status.NO_DATA,
    **dict.fromkeys(("H", "M", "E"), Status.RAW),
    **dict.fromkeys(("MA", "MM", "MC", "EA", "EM", "EC"), Status.VERIFIED),
    **dict.fromkeys(("RA", "RM", "RC", "U", "DA", "DM", "DC"), Status.VALIDATED),
}

# Export 94 writes a number and a reason where the others write these letters.
READING_QUALITIES = {"86": "D", "36": "R", "125": "M", "56": "E", "95": "U", "22": "C", "46": NO_VALUE}
REASONS = {"": "", "B52": "A", "B53": "M", "B54": "C"}
