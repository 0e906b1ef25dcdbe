"""Who bears a cost (annex 2, §2). By our reading, the station's owner and operator on the day of the work decide."""

from common.messages import Message, say

# The station's fact that names the bearer. The TSO bears what is not listed: measuring a series check.
DECIDED_BY = {
    "revision": "metering_owner",
    "recalibration": "metering_owner",
    "replacement": "metering_owner",
    "in_service_check": "metering_owner",
    "series_preparation": "operator",
}


def bearer(kind: str, operator: str, metering_owner: str) -> str:
    """Return who bears a cost: `tso`, `dso`, or an empty string if the fact that decides is not known."""
    return {"operator": operator, "metering_owner": metering_owner}.get(DECIDED_BY.get(kind, ""), "tso")


def why_borne(kind: str, borne_by: str) -> Message:
    if kind not in DECIDED_BY:
        return say("The TSO bears measuring and reporting a series check (annex 2, §2).")
    side = say("the TSO") if borne_by == "tso" else say("the DSO")
    if DECIDED_BY[kind] == "operator":
        if not borne_by:
            return say("The station’s operator on that day is not known.")
        return say("The operator bears preparing a series check, and that was {side} (annex 2, §2).", side=side)
    if not borne_by:
        return say("The owner of the metering on that day is not known.")
    if kind == "in_service_check":
        return say(
            "By our reading it stands in for a recalibration, which the owner of the metering bears, and that was "
            "{side}.",
            side=side,
        )
    return say("The owner of the metering bears this, and that was {side} (annex 2, §2).", side=side)
