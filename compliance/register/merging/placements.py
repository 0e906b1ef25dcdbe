"""Finds the stored placement that a row of `meters` repeats or corrects, and asks where that is not clear."""

from datetime import date

from common.faults import Refused
from common.messages import say
from common.questions import ANOTHER, SAME, SKIP, SWAP
from common.rough_dates import sharpens, sharper
from compliance.register.facts import placement_from
from compliance.register.merging.state import LEAVE_OUT, REFERRERS, Merge
from compliance.register.merging.stations import zeros_lost
from compliance.register.records import Record
from formats.tables.reader import Row
from stations.columns import HANDOVER, is_stand_in, stand_in_serial

PLACEMENT = (
    "station",
    "line",
    "serial",
    "installed_on",
    "removed_on",
    "placement_remark",
    *(each.name for each in HANDOVER),
)


def recognise(state: Merge, rows: list[Row]) -> dict[int, Record]:
    """Return the stored placement that each row matches or corrects, by the row's `id`."""
    on_line = state.index("placements", "station", "line")
    recognised: dict[int, Record] = {}
    unmatched = []
    for row in rows:
        if not row.broken and (stored := on_line[row.values["station"], row.values["line"]]):
            if same := next((each for each in stored if _same_serial(each, row) and _same_date(each, row)), None):
                recognised[id(row)] = same
            else:
                unmatched.append(row)

    taken = set(recognised.values())
    for row in unmatched:
        free = (each for each in on_line[row.values["station"], row.values["line"]] if each not in taken)
        if same := next((each for each in free if each.row is None and _differs_in_precision(each, row)), None):
            taken.add(same)
            recognised[id(row)] = same
            row.values["serial"] = same.values["serial"]
            row.values["installed_on"] = sharper(same.values["installed_on"], row.values["installed_on"])
    unmatched = [row for row in unmatched if id(row) not in recognised]
    serials = {row.values.get("serial", "").casefold() for row in rows}

    def step(row: Row) -> None:
        stored = on_line[row.values["station"], row.values["line"]]
        standing = next((each for each in stored if placement_from(each.values).stands_on(state.today)), None)
        if standing and standing not in taken and standing.row is None and _corrects(row, standing):
            taken.add(standing)
            recognised[id(row)] = standing
            _correct(state, row, standing, still_in_file=standing.values["serial"].casefold() in serials)

    state.each(sorted(unmatched, key=lambda row: row.values.get("removed_on") or date.max, reverse=True), step)
    return recognised


def _same_serial(record: Record, row: Row) -> bool:
    return bool(record.values["serial"].casefold() == row.values["serial"].casefold())


def _same_date(record: Record, row: Row) -> bool:
    return bool(record.values["installed_on"] == row.values["installed_on"])


def _may_be_same_date(record: Record, row: Row) -> bool:
    old, new = record.values["installed_on"], row.values["installed_on"]
    return old == new or sharpens(old, new) or sharpens(new, old)


def _differs_in_precision(record: Record, row: Row) -> bool:
    """Return whether the row is this placement, with a rougher or a sharper date.

    A meter without a serial number keeps the name that it got by its first date.
    """
    stored, given = placement_from(record.values), placement_from({"removed_on": None} | row.values)
    is_unnamed = given.serial == stand_in_serial(given.station, given.line, given.installed_on)
    is_same_meter = _same_serial(record, row) or (is_unnamed and is_stand_in(stored.serial))
    overlap = given.start < stored.latest_end and stored.start < given.latest_end
    return is_same_meter and overlap and given.installed_on is not None and _may_be_same_date(record, row)


def _corrects(row: Row, standing: Record) -> bool:
    """Return whether the row corrects the standing placement.

    It does if the two overlap, and they share a serial number or a date, or one of them has neither.
    """
    stored, given = placement_from(standing.values), placement_from({"removed_on": None} | row.values)
    if given.end <= stored.start or stored.end <= given.start:
        return False
    if is_stand_in(stored.serial) and is_stand_in(given.serial):
        return True
    knows_neither = any(is_stand_in(each.serial) and each.installed_on is None for each in (stored, given))
    return _same_serial(standing, row) or _may_be_same_date(standing, row) or knows_neither


def _correct(state: Merge, row: Row, standing: Record, still_in_file: bool) -> None:
    values, old = row.values, standing.values["serial"]
    if old != values["serial"] and old.lstrip("0") == values["serial"]:
        raise Refused.because(zeros_lost(values["serial"], old), "serial")
    # An older copy of a list does not undo what has been found out since.
    kept = say("The register already knows this, and keeps it: {value}.", value=old)
    if is_stand_in(values["serial"]) and not is_stand_in(old):
        values["serial"] = old
        state.report("note", kept, row, "serial")
    day = standing.values["installed_on"]
    if day and (values["installed_on"] is None or sharpens(day, values["installed_on"])):
        values["installed_on"] = day
        values["serial"] = old if is_stand_in(values["serial"]) else values["serial"]
        state.report(
            "note", say("The register already knows this, and keeps it: {value}.", value=day), row, "installed_on"
        )

    # Filling in a missing serial number or date overwrites nothing, so it needs no question.
    is_free = values["serial"].casefold() not in state.meters
    if not _same_serial(standing, row):
        fills_in = is_stand_in(old) and is_free and not still_in_file
        answer = SAME if fills_in else which_meter(state, row, standing, is_free and not still_in_file)
    else:
        answer = SAME if _may_be_same_date(standing, row) or not day else _which_date(state, row, standing)
    if answer == SKIP:
        row.values = {name: standing.values[name] for name in PLACEMENT}
        state.left_out.add(id(row))
        return
    if not _same_date(standing, row):
        message = say("This corrects the placement date of meter {serial}.", serial=old)
        state.report("note", message, row, "installed_on", "correction")
    if answer == ANOTHER:
        state.vacate(standing, row)
    elif not _same_serial(standing, row):
        message = say("This corrects the serial number {serial}. It is not read as a second meter.", serial=old)
        state.report("note", message, row, "serial", "correction")
        meter = state.meters[values["serial"].casefold()] = state.meters.pop(old.casefold())
        state.update(meter, {"serial": values["serial"]}, row)
        state.rename(old, values["serial"], REFERRERS["serial"])


def _which_date(state: Merge, row: Row, standing: Record) -> str:
    message = say(
        "This row has meter {serial} placed on {new}. The register has {old}. Is this a correction?",
        serial=standing.values["serial"],
        new=row.values["installed_on"],
        old=standing.values["installed_on"],
    )
    choices = {SAME: say("It is the same record: correct it."), SKIP: LEAVE_OUT}
    return state.ask(message, row, "installed_on", choices, standing.id)


def which_meter(state: Merge, row: Row, placement: Record, may_rename: bool, swapped_on: date | None = None) -> str:
    """Ask what it means that a row gives this placement another serial number."""
    stored, choices = placement.values, {}
    names = {"old": stored["serial"], "new": row.values["serial"]}
    message = say(
        "The register has meter {old} on line {line} of station {station}, and this row has {new}.",
        line=stored["line"],
        station=stored["station"],
        **names,
    )
    if may_rename:
        choices[SAME] = say("The serial number was mistyped. Rename {old} to {new}, with all its history.", **names)
    else:
        message = say(
            "{question} If the two are one meter, leave this row out, and merge them with Correct on the station’s "
            "page.",
            question=message,
        )
    choices[ANOTHER] = say("It was another meter. {new} stood here, and {old} keeps its own controls.", **names)
    if swapped_on:
        choices[SWAP] = say("It is a swap. {old} stood here until {date}, and {new} since.", date=swapped_on, **names)
    return state.ask(message, row, "serial", choices | {SKIP: LEAVE_OUT}, placement.id)
