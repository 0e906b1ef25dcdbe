"""Annex 5: which version of each annex is in force on a day, and what is missing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from common.messages import say
from compliance.agreements.columns import ANNEXES, INVENTORY
from core.ui.rows import Row

NO_VERSION, NO_FILE, OUTDATED = "version", "signed_file", "renewal"
GAPS = {
    NO_VERSION: say("No version in force"),
    NO_FILE: say("No signed file"),
    OUTDATED: say("Older than another annex"),
}


@dataclass(frozen=True, slots=True)
class Entry:
    """One annex in the inventory. `coming` is the next version to come into force."""

    annex: int
    in_force: Row | None
    coming: Row | None
    missing: list[str]


def has_ended(agreement: Row, day: date) -> bool:
    return agreement["ended_on"] is not None and agreement["ended_on"] <= day


def inventory_on(day: date, agreement: Row, versions: Sequence[Row]) -> list[Entry]:
    """Return an entry for each annex on that day.

    Once the agreement has ended, nothing is in force and nothing is missing.
    """
    if has_ended(agreement, day):
        return [Entry(annex, None, None, []) for annex in ANNEXES]
    ordered = sorted(versions, key=lambda row: row["in_force_on"])
    in_force = {row["annex"]: row for row in ordered if row["in_force_on"] <= day}
    coming = {row["annex"]: row for row in reversed(ordered) if row["in_force_on"] > day}
    newest = max((row["in_force_on"] for row in in_force.values()), default=day)

    def missing(annex: int) -> list[str]:
        if (row := in_force.get(annex)) is None:
            return [NO_VERSION]
        # The contract has the inventory renewed and initialled whenever another annex changes.
        gaps = {NO_FILE: not row["sha256"], OUTDATED: annex == INVENTORY and row["in_force_on"] < newest}
        return [gap for gap, applies in gaps.items() if applies]

    return [Entry(annex, in_force.get(annex), coming.get(annex), missing(annex)) for annex in ANNEXES]
