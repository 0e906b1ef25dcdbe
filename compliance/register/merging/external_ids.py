"""Finds the stations, and the meters, that a file would leave with the same external id."""

from collections import defaultdict

from common.messages import say
from compliance.register.merging.state import Merge
from compliance.register.records import Record


def refuse_shared_external_ids(state: Merge) -> None:
    """Call it once all are merged, because two may take each other's."""
    for kind in ("stations", "meters"):
        holders = defaultdict(list)
        for record in state.register[kind]:
            if text := record.values["external_id"]:
                holders[text.casefold()].append(record)
        for first, *others in (sorted(own, key=_is_given) for own in holders.values() if len(own) > 1):
            text = first.values["external_id"]
            if kind == "stations":
                message = say(
                    "Station {code} has the external id {value} too.", code=first.values["station"], value=text
                )
            else:
                message = say(
                    "Meter {serial} has the external id {value} too.", serial=first.values["serial"], value=text
                )
            for record in filter(_is_given, others):
                state.report("error", message, record.row, "external_id")


def _is_given(record: Record) -> bool:
    return "external_id" in (record.changed or ())
