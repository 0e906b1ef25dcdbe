"""Merges the parties, and resolves the cells that name one."""

import re
import unicodedata
from typing import Any

from common.faults import Refused
from common.messages import say
from common.text import fold, shorten
from compliance.register.merging.state import Merge
from compliance.register.records import Record
from compliance.rules import Agreement
from core.parties.columns import AGREEMENT_COLUMNS, DEFAULT_TSO_CODE, DSO, TSO
from formats.tables.reader import Row

_DEFAULTS = {"series_interval": str(Agreement().series_interval), "corrective_days": Agreement().corrective_days}
_WITH_A_DSO = ("stations", "changes", "meters", "techniques", "instruments")
_REFERRERS = dict.fromkeys(_WITH_A_DSO, ("dso",)) | {"fields": ("party",)}


def merge_parties(state: Merge, rows: list[Row]) -> None:
    codes = {fold(row.values.get("code", "")) for row in rows}

    def step(row: Row) -> None:
        values = {name: value for name, value in row.values.items() if value or name not in _DEFAULTS}
        if values["role"] == TSO:
            for column in AGREEMENT_COLUMNS:
                if values.pop(column.name, None):
                    raise Refused.because(say("An agreement’s settings belong on the DSO’s row."), column.name)
        record = _recognise(state, values, codes)
        if record is None:
            record = state.add("parties", (_DEFAULTS if values["role"] == DSO else {}) | values, row)
        else:
            old = dict(record.values)
            state.put("parties", [record], values, row, "code")
            _retire_names(state, record, old)
        state.know_party(record)

    state.each(rows, step)
    if _tso(state) is None:
        _create(state, DEFAULT_TSO_CODE, DEFAULT_TSO_CODE, TSO, None)


def correct_party(state: Merge, record: Record, edits: dict[str, Any], row: Row) -> None:
    for name in edits.keys() & {"code", "name"}:
        if state.parties.get(fold(edits[name]), record) is not record:
            raise Refused.because(say("Another party has this name or code."), name)
    old = dict(record.values)
    state.update(record, {name: value for name, value in edits.items() if value or name not in _DEFAULTS}, row)
    _retire_names(state, record, old)
    state.know_party(record)


def follow_former_codes(state: Merge, exported: list[tuple[Row, Record]]) -> None:
    """Let new rows name a party as the export does, even if a colleague has changed its code or name since."""
    for row, record in exported:
        for name in ("code", "name"):
            state.parties.setdefault(fold(row.values.get(name) or record.values[name]), record)


def _retire_names(state: Merge, record: Record, old: dict[str, Any]) -> None:
    state.rename(old["code"], record.values["code"], _REFERRERS)
    for key in (fold(old["code"]), fold(old["name"])):
        if state.parties.get(key) is record:
            state.former_names[key] = state.parties.pop(key)


def _recognise(state: Merge, values: dict[str, Any], codes_in_file: set[str]) -> Record | None:
    """Return the row's stored party: by code, else by name, else the stand-in TSO.

    The last two correct a code that an earlier load made up.
    """
    record = state.parties.get(fold(values["code"]))
    namesake = state.parties.get(fold(values["name"]))
    if namesake and namesake is not record:
        if record or namesake.row or fold(namesake.values["code"]) in codes_in_file:
            raise Refused.because(say("Another party has this name or code."), "name")
        record = namesake
    if record is None and values["role"] == TSO and (record := _tso(state)):
        if record.row or record.values["name"] != DEFAULT_TSO_CODE:
            raise Refused.because(
                say("There is one TSO, and it has the code {code}.", code=record.values["code"]), "code"
            )
    if record and record.values["role"] != values["role"]:
        raise Refused.because(say("A party’s role cannot change."), "role")
    return record


def _tso(state: Merge) -> Record | None:
    return next((record for record in state.register["parties"] if record.values["role"] == TSO), None)


def _create(state: Merge, code: str, name: str, role: str, row: Row | None) -> Record:
    record = state.add("parties", {"code": code, "name": name, "role": role} | (_DEFAULTS if role == DSO else {}), row)
    state.know_party(record)
    message = say("“{name}” is not known yet, and is created as a party with the code {code}.", name=name, code=code)
    state.report("note", message, row, "dso", code="created")
    return record


def dso_code(state: Merge, row: Row) -> str:
    """Return the code of the DSO that the row names, creating the DSO if it is not known yet."""
    name = row.values["dso"]
    if not fold(name):
        raise Refused.because(say("“{value}” is not the name of a DSO.", value=name), "dso")
    if fold(name) not in state.parties and (renamed := state.former_names.get(fold(name))):
        # Loaded again, this row would create a second DSO.
        message = say(
            "This file gives “{value}” another code or name. Write {code} here.",
            value=name,
            code=renamed.values["code"],
        )
        raise Refused.because(message, "dso")
    record = state.parties.get(fold(name)) or _create(state, _new_code(state, name), name, DSO, row)
    if record.values["role"] != DSO:
        raise Refused.because(say("“{value}” is not the name of a DSO.", value=name), "dso")
    code: str = record.values["code"]
    return code


def _new_code(state: Merge, name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Z0-9]+", "-", plain.upper())[:28].strip("-") or "DSO"
    numbered = (f"{stem}-{number}" for number in range(2, len(state.parties) + 3))
    return next(code for code in (stem, *numbered) if fold(code) not in state.parties)


def side(state: Merge, text: str, dso: str, column: str) -> str:
    """Return `tso` or `dso` for an owner, operator or payer, which may be given by a party's name or code."""
    if text in ("", TSO, DSO):
        return text
    record = state.parties.get(fold(text))
    if record and (record.values["role"] == TSO or record.values["code"] == dso):
        role: str = record.values["role"]
        return role
    message = say("“{value}” is neither the TSO nor this station’s DSO. Write tso or dso.", value=shorten(text))
    raise Refused.because(message, column)
