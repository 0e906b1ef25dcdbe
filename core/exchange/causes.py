"""Groups a file's errors by their cause, shows them so, and reads the corrections that are typed beside them."""

from collections.abc import Iterator, Mapping
from typing import Any

from common.faults import Fault, Place, Refused, at_each_cell, by_cause
from common.messages import Translator, say
from common.text import tidy
from core.exchange.instructions import Findings
from formats.tables.mends import Mend

LISTED_CAUSES = 50
EXAMPLES = 25
LONGEST_MEND = 2_000

Cause = dict[str, Any]


def causes_of(errors: list[Fault], found: Findings) -> list[Cause]:
    """Return the commonest causes for a report. `cells` has the row and text of each cell that can be mended."""

    def example(fault: Fault) -> dict[str, Any]:
        return fault.to_json() | {"about": found.subjects.get(fault.place.at(""), "")}

    return [
        {
            "count": len(own),
            "examples": list(map(example, own[:EXAMPLES])),
            "cells": [[each.place.row, found.cells[each.place]] for each in own if each.place in found.cells],
        }
        for own in by_cause(at_each_cell(errors))[:LISTED_CAUSES]
    ]


def cause_json(cause: Cause, words: Translator) -> dict[str, Any]:
    first = Fault.from_json(cause["examples"][0])
    where = {"file": first.place.file, "sheet": first.place.sheet, "column": first.place.column}
    rows = [row for row, _ in cause["cells"]] or [each["row"] for each in cause["examples"] if each["row"]]
    return where | {"message": words(first.message), "count": cause["count"], "rows": rows}


def shown(causes: list[Cause], words: Translator) -> Iterator[dict[str, Any]]:
    for number, cause in enumerate(causes):
        texts, faults = dict(cause["cells"]), list(map(Fault.from_json, cause["examples"]))
        place = faults[0].place
        yield {
            "number": number,
            "count": cause["count"],
            "unlisted": cause["count"] - len(faults),
            "where": Place("" if place.sheet else place.file, place.sheet, None, place.column).describe(words),
            "message": words(faults[0].message),
            "varies": any(fault.message != faults[0].message for fault in faults),
            "examples": [
                {
                    "row": fault.place.row,
                    "about": each["about"],
                    "message": words(fault.message),
                    "text": texts.get(fault.place.row),
                }
                for fault, each in zip(faults, cause["examples"], strict=True)
            ],
            "cells": len(texts),
            # One value for cells that now differ would more likely wipe out facts than mend them.
            "takes_one_value": len(texts) > 1 and len(set(texts.values())) == 1,
            "can_be_emptied": len(texts) > 1 and any(texts.values()),
        }


def posted_mends(causes: list[Cause], posted: Mapping[str, Any]) -> list[Mend]:
    """Return the corrections in a form. What is typed beside one cell goes before what is said for all."""
    mends = []
    for number, cause in enumerate(causes):
        place = Fault.from_json(cause["examples"][0]).place
        for_all = "" if posted.get(f"empty-{number}") else tidy(posted.get(f"all-{number}", "")) or None
        for row, text in cause["cells"]:
            typed = tidy(posted.get(f"mend-{number}-{row}", text))
            if (value := for_all if typed == text else typed) not in (None, text):
                mends.append(Mend(Place(place.file, place.sheet, row, place.column), value or "", text))
    if any(len(each.value) > LONGEST_MEND for each in mends):
        raise Refused.because(say("A correction can have {limit} characters.", limit=LONGEST_MEND))
    return mends
