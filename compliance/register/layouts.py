"""Decides how a file's sheets are laid out: by their known headers, by a mapping, or by asking a person."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from common.faults import Fault, Refused
from common.messages import say
from compliance.register.field_columns import FieldColumns
from compliance.register.known_headers import by_known_headers, is_whole
from compliance.register.mapping.applying import MappedSheets
from compliance.register.mapping.checks import faults_in
from compliance.register.mapping.document import Mapping
from compliance.register.mapping.drafts import Draft, doubts_about_dso, make_draft
from compliance.register.mapping.fitting import Fitted, fit, tidied
from compliance.register.recognition import sheets_to_read
from compliance.register.records import Register
from compliance.register.remarks import split_remarks
from compliance.register.tables import FLAT
from formats.tables.layout import Layout, lay_out
from formats.tables.mends import Mend, apply_mends
from formats.tables.reader import Row
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from stations.columns.custom_fields import FIELDS


class NeedsMapping(Exception):
    def __init__(self, draft: Draft) -> None:
        self.draft = draft


@dataclass(frozen=True, slots=True)
class Approach:
    """How to go about a file. With `may_ask` a person is there, who is first offered the party's `saved` mappings."""

    mapping: Mapping | None = None
    mends: Sequence[Mend] = ()
    may_ask: bool = False
    must_ask: bool = False
    saved: Callable[[], Iterable[Mapping]] = tuple


BY_KNOWN_HEADERS = Approach()


@dataclass(slots=True)
class LaidOut:
    """`mapping` is the one that was used, and `field_rows` define the custom fields that it brings."""

    layouts: list[Layout]
    mapping: Mapping | None = None
    field_rows: list[Row] = field(default_factory=list)


def lay_out_file(
    sheets: list[Sheet], file: str, register: Register, today: date, approach: Approach, faults: list[Fault]
) -> LaidOut:
    """Lay out the sheets that hold a table, and report the others. Raises `NeedsMapping` only if it may ask."""
    sheets, mapping = sheets_to_read(sheets, faults), approach.mapping
    asks = approach.may_ask and bool(sheets) and (approach.must_ask or not mapping)
    tidy, asides = tidied(sheets) if asks or mapping else ([], [])
    if asks:
        nearest, found, differences = _nearest([mapping] if mapping else approach.saved(), tidy, file)
        if nearest and not differences and not approach.must_ask:
            draft = make_draft(found, [], register, today)
            draft.differences = doubts_about_dso(found, register)
            if draft.has_news or draft.differences or faults_in(nearest):
                raise NeedsMapping(draft)
            mapping = nearest
        else:
            laid_out = None if approach.must_ask else _if_whole(sheets, register, today, approach, faults)
            if laid_out:
                return laid_out
            draft = make_draft(found, differences, register, today)
            if any(each.rows and len(each.columns) > 1 for each in draft.sheets):
                raise NeedsMapping(draft)
    if mapping is None:
        return _laid_out(by_known_headers(sheets, faults), register, today, approach, faults)
    found, differences = fit(mapping, tidy, file)
    if wrong := faults_in(mapping, file) or differences:
        raise Refused(wrong)
    skipped = (each.sheet.place() for each in found if each.mapping and not each.mapping.table)
    faults += [Fault(say("The mapping skips this sheet."), place, "note") for place in skipped]
    mapped = [each for each in found if each.mapping and each.mapping.table]
    read = {each.sheet.place() for each in mapped}
    faults += [each for each in asides if replace(each.place, row=None) in read]
    return replace(_laid_out(mapped, register, today, approach, faults), mapping=mapping)


def _nearest(
    mappings: Iterable[Mapping], sheets: list[Sheet], file: str
) -> tuple[Mapping | None, list[Fitted], list[Fault]]:
    """Return the mapping that differs least from the file, if one is about most columns of any of its sheets."""
    fits = [(each, *fit(each, sheets, file)) for each in mappings]
    related = [each for each in fits if any(_is_mostly_known(found) for found in each[1])]
    if related:
        return min(related, key=lambda each: len(each[2]))
    return None, fit(Mapping([]), sheets, file)[0], []


def _is_mostly_known(found: Fitted) -> bool:
    if found.mapping and found.mapping.header_row and not found.mapping.columns:  # only its header's row is given
        return True
    return 2 * sum(bool(found.column_for(each)) for each in found.header.headings) > len(found.header.headings)


def _laid_out(
    sheets: Sequence[Fitted | tuple[Sheet, Table]],
    register: Register,
    today: date,
    approach: Approach,
    faults: list[Fault],
) -> LaidOut:
    mapped = MappedSheets(register, FieldColumns(register, [], today), faults)

    def one(each: Fitted | tuple[Sheet, Table]) -> Layout | None:
        if isinstance(each, Fitted):
            return mapped.lay_out(each)
        return lay_out(each[0], mapped.custom.added_to(each[1], each[0]), faults)

    def defines_fields(each: Fitted | tuple[Sheet, Table]) -> bool:
        return (
            bool(each.mapping and each.mapping.table == FIELDS.name) if isinstance(each, Fitted) else each[1] is FIELDS
        )

    # The file's own custom fields are columns of its other sheets.
    layouts = [layout for each in sheets if defines_fields(each) and (layout := one(each))]
    mapped.custom = FieldColumns(register, list(layouts), today) if layouts else mapped.custom
    layouts += [layout for each in sheets if not defines_fields(each) and (layout := one(each))]
    faults += apply_mends(layouts, approach.mends) if approach.mends else ()
    mapped.translate()
    for layout in (each for each in layouts if each.table.name == FLAT.name):
        split_remarks(layout, faults)
    return LaidOut(layouts, None, mapped.field_rows)


def _if_whole(
    sheets: list[Sheet], register: Register, today: date, approach: Approach, faults: list[Fault]
) -> LaidOut | None:
    """Lay the sheets out by their known headers, unless that would leave something unread or unexplained."""
    copies = [replace(each, rows=list(map(list, each.rows))) if each.has_formats else each for each in sheets]
    found: list[Fault] = []
    laid_out = _laid_out(by_known_headers(copies, found), register, today, approach, found)
    if len(laid_out.layouts) < len(sheets) or not is_whole(laid_out.layouts, register):
        return None
    faults += found
    return laid_out
