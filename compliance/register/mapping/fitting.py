"""Pairs a mapping's sheets and columns with those of a file, and says how the two differ."""

from dataclasses import dataclass, replace

from common.faults import Fault, Place
from common.messages import say
from common.text import fold
from compliance.register.identity import ROW_ID
from compliance.register.mapping.asks import stated_unit
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.meanings import FIELD_OF, TABLE_NAMED
from compliance.register.recognition import is_header
from formats.tables.asides import without_asides
from formats.tables.headers import Header, Heading, find_any_header
from formats.tables.kinds import is_placeholder
from formats.tables.layout import MARKS
from formats.tables.sheet import Sheet, as_text
from formats.tables.units import is_a_unit


@dataclass(frozen=True, slots=True)
class Fitted:
    """A sheet with the part of a mapping that is about it, if any."""

    sheet: Sheet
    header: Header
    mapping: SheetMapping | None

    def column_for(self, heading: Heading) -> ColumnMapping | None:
        columns = self.mapping.columns if self.mapping else []
        return next((each for each in columns if _key(each.header) == _key(heading.label)), None)


def tidied(sheets: list[Sheet]) -> tuple[list[Sheet], list[Fault]]:
    """Return the sheets as a mapping sees them, without subtotals, section headings and notes, and what is left out."""
    faults: list[Fault] = []

    def one(sheet: Sheet) -> Sheet:
        header = find_any_header(sheet, is_header)
        is_export = any(each.text == ROW_ID for each in header.headings)
        return sheet if is_export else without_asides(sheet, header, faults)

    return list(map(one, sheets)), faults


def fit(mapping: Mapping, sheets: list[Sheet], file: str) -> tuple[list[Fitted], list[Fault]]:
    """Return each sheet with its mapping, and the differences.

    A sheet is found by its headers, so it may be renamed or moved, and so may its columns be moved.
    """
    found = [Fitted(sheet, find_any_header(sheet, is_header), None) for sheet in sheets]
    candidates = [
        (score, index, number, header)
        for index, each in enumerate(found)
        for number, own in enumerate(mapping.sheets)
        for score, header in [_best_header(each, own)]
        if score[0] or score[1] > 0.5 or score[2]
    ]
    taken = set[int]()
    for _, index, number, header in sorted(candidates, key=lambda each: each[0], reverse=True):
        if found[index].mapping is None and number not in taken and not _has_twin(found[index], number, mapping):
            found[index] = Fitted(found[index].sheet, header, mapping.sheets[number])
            taken.add(number)

    differences = [
        Fault(say("The mapping has the sheet “{sheet}”, and this file does not.", sheet=each.sheet), Place(file))
        for number, each in enumerate(mapping.sheets)
        if each.table and number not in taken
    ]
    return found, differences + [fault for each in found for fault in _differences(each)]


def _key(label: str) -> str:
    return "".join(label.casefold().split())


def _best_header(found: Fitted, mapping: SheetMapping) -> tuple[tuple[bool, float, bool], Header]:
    """Return how well a sheet fits, and the header by which it does: the usual one, or that in the mapping's row."""
    wanted, is_named = {_key(each.header) for each in mapping.columns}, fold(found.sheet.title) == fold(mapping.sheet)
    headers = [found.header]
    if mapping.header_row and mapping.header_row != found.header.index + 1:
        headers.insert(0, find_any_header(found.sheet, is_header, mapping.header_row))

    def share(header: Header) -> float:
        labels = {_key(each.label) for each in header.headings}
        return len(labels & wanted) / len(labels | wanted) if wanted else 0

    best = max(headers, key=share)
    return (is_named and (share(best) > 0.5 or not wanted), share(best), is_named), best


def _has_twin(found: Fitted, number: int, mapping: Mapping) -> bool:
    """Tell whether a renamed sheet could as well be another one, as volumes and deviations per year can."""
    own = mapping.sheets[number]
    return fold(found.sheet.title) != fold(own.sheet) and any(
        other is not own and [each.header for each in other.columns] == [each.header for each in own.columns]
        for other in mapping.sheets
    )


def _differences(found: Fitted) -> list[Fault]:
    sheet, mapping, row = found.sheet, found.mapping, found.header.index + 1
    if mapping is None:
        return [Fault(say("The mapping does not have this sheet."), sheet.place())]
    if mapping.table is None:
        return []
    faults, labels = [], {_key(each.label) for each in found.header.headings}
    for heading in found.header.headings:
        place = sheet.place(row, heading.label)
        if (column := found.column_for(heading)) is None:
            if fold(heading.text) not in (fold(ROW_ID), fold(MARKS)):
                faults.append(Fault(say("The mapping does not have this column."), place))
        elif column.while_empty and not column.means and _is_filled(found, heading.position):
            faults.append(Fault(say("The mapping skips this column because it was empty, and now it is not."), place))
        elif column.unit and (now := _other_unit(found, heading, column)):
            message = say(
                "The mapping reads this column in {unit}, and the sheet now says “{now}”.", unit=column.unit, now=now
            )
            faults.append(Fault(message, place))
    missing = (each.header for each in mapping.used if _key(each.header) not in labels)
    lacks = (say("The mapping has the column “{header}”, and this sheet does not.", header=each) for each in missing)
    return faults + [Fault(message, sheet.place(row)) for message in lacks]


def _is_filled(found: Fitted, position: int) -> bool:
    texts = (as_text(row[position]) for row in found.sheet.rows[found.header.index + 1 :] if position < len(row))
    return any(text and not is_placeholder(text) and not is_a_unit(text) for text in texts)


def _other_unit(found: Fitted, heading: Heading, column: ColumnMapping) -> str:
    """Return the unit that a title or a row of units states now, if that is not the one that was answered."""
    table = TABLE_NAMED.get(found.mapping.table or "") if found.mapping else None
    if table is None or column.means in FIELD_OF or column.means not in table.by_name:
        return ""
    now = stated_unit(table[column.means], heading.unit, found.header.unit)
    return now if now != column.stated_unit else ""


def _like_other_years(new: ColumnMapping, earlier: SheetMapping) -> ColumnMapping:
    """Propose for a new year's column the unit and the answers of the year before."""
    others = [each for each in earlier.used if each.year and (each.means, each.line) == (new.means, new.line)]
    if not (new.year and others):
        return new
    old = max(others, key=lambda each: each.year or 0)
    return replace(new, unit=old.unit, stated_unit=old.stated_unit, values=dict(old.values), kinds=dict(old.kinds))


def merged_with(found: Fitted, proposal: SheetMapping) -> SheetMapping:
    """Return a proposal for the sheet with all that its earlier mapping still says put in."""
    if found.mapping is None or not found.mapping.columns:
        return proposal
    earlier = (found.column_for(heading) for heading in found.header.headings)
    columns = [
        replace(old, header=new.header, values=dict(old.values), kinds=dict(old.kinds))
        if old and not old.while_empty
        else _like_other_years(new, found.mapping)
        for old, new in zip(earlier, proposal.columns, strict=True)
    ]
    return replace(proposal, columns=columns, defaults=dict(found.mapping.defaults))
