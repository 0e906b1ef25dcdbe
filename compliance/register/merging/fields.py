"""Merges the definitions of custom fields. Their values are merged as cells of the stations and meters."""

from typing import Any

from common.faults import Refused
from common.messages import say
from common.text import fold, shorten
from compliance.register.field_columns import new_column
from compliance.register.merging.state import Merge
from compliance.register.tables import FLAT
from formats.tables.reader import Row
from stations.columns.custom_fields import NAME_IN_USE, check_choices, check_field_name


def merge_fields(state: Merge, rows: list[Row]) -> None:
    """Call it once the parties are merged, including the DSOs that the stations name."""
    stored = {(each.values["party"], fold(each.values["name"])): each for each in state.register["fields"]}
    columns = {each["column"] for each in state.register.values("fields")}

    def step(row: Row) -> None:
        values = {"party": ""} | row.values
        resolve_field(state, values)
        key = values["party"], fold(values["name"])
        if record := stored.get(key):
            values["name"] = record.values["name"]
        else:
            check_field_name(values["name"], FLAT)
            check_choices(values["type"], values.get("choices", ""))
            if (column := new_column(row.values)) in columns:  # such as that of a field that this file renames
                raise Refused.because(NAME_IN_USE, "name")
            columns.add(column)
            values["column"] = column
        stored[key] = state.put("fields", [record] if record else [], values, row, "name")

    state.each(rows, step)


def resolve_field(state: Merge, values: dict[str, Any]) -> None:
    if "shared" in values:
        values["shared"] = bool(values["shared"])
    if "party" in values:
        if not (code := state.register.party_code(name := values["party"])):
            raise Refused.because(say("“{value}” is not a party that you can use.", value=shorten(name)), "party")
        values["party"] = code
