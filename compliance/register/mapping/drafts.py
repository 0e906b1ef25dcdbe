"""Makes the draft that a person completes: what the sheets hold, and a proposed mapping."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

from common.faults import Fault, Place, Refused
from common.messages import say
from common.text import fold
from compliance.register.field_columns import FieldColumns
from compliance.register.mapping.asks import NO_VALUE
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.fitting import Fitted, merged_with
from compliance.register.mapping.guessing import propose_columns, propose_sheet
from compliance.register.mapping.meanings import FIELD_OF, TABLE_NAMED
from compliance.register.mapping.questions import Questioner
from compliance.register.recognition import recognise
from compliance.register.records import Register
from formats.tables import limits
from formats.tables.layout import column_for, lay_out
from formats.tables.sheet import as_text
from formats.tables.survey import SheetSurvey, survey
from stations.columns.custom_fields import FIELDS, FieldColumn, is_custom, type_of


@dataclass(slots=True)
class Draft:
    """The mapping has a sheet for each survey, and a column for each of its columns unless it is skipped.

    `differences` are those from the earlier mapping that it builds on. `has_news` says that it asks more than that did.
    """

    sheets: list[SheetSurvey]
    mapping: Mapping
    differences: list[Fault] = field(default_factory=list)
    has_news: bool = True

    def to_json(self) -> dict[str, Any]:
        return {
            "sheets": [each.to_json() for each in self.sheets],
            "mapping": self.mapping.to_json(),
            "differences": [each.to_json() for each in self.differences],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        sheets, differences = map(SheetSurvey.from_json, data["sheets"]), map(Fault.from_json, data["differences"])
        return cls(list(sheets), Mapping.from_json(data["mapping"]), list(differences))


def make_draft(found: list[Fitted], differences: list[Fault], register: Register, today: date) -> Draft:
    """Propose a mapping for the sheets, keeping what an earlier one that they are fitted to still says."""
    if (count := sum(len(each.header.headings) for each in found)) > limits.COLUMNS:
        message = say(
            "A file with columns that are not known can have {limit} columns in all, and this one has {count}. Hide or "
            "delete the sheets that are not needed.",
            limit=limits.COLUMNS,
            count=count,
        )
        raise Refused([Fault(message, Place(found[0].sheet.file))])
    surveys = [survey(each.sheet, each.header, today) for each in found]
    tables, sheets = recognise([each.sheet for each in found]), []
    defining = (lay_out(each.sheet, FIELDS, []) for each, table in zip(found, tables, strict=True) if table is FIELDS)
    custom = FieldColumns(register, list(filter(None, defining)), today)
    for each, own, table in zip(found, surveys, tables, strict=True):
        if each.mapping is None or (each.mapping.table is None and each.mapping.header_row):
            sheets.append(_with_fields(propose_sheet(own, table, register), each, custom))
        elif each.mapping.table in TABLE_NAMED:
            proposal = propose_columns(own, TABLE_NAMED[each.mapping.table], register)
            sheets.append(merged_with(each, _with_fields(proposal, each, custom)))
        else:
            sheets.append(SheetMapping(own.name))
    mapping = Mapping(sheets)
    has_news = Questioner(mapping, surveys, register).complete()
    return Draft(surveys, mapping, differences, has_news or bool(differences))


def doubts_about_dso(found: list[Fitted], register: Register) -> list[Fault]:
    """Question a saved DSO for all rows unless most of the sheet's stations are its own: DSOs may share a layout."""
    doubts = []
    for each in found if not register.dso else ():
        dso = each.mapping.defaults.get("dso") if each.mapping and each.mapping.table else None
        keys = [x.position for x in each.header.headings if (own := each.column_for(x)) and own.means == "station"]
        if dso and dso not in NO_VALUE and keys:
            rows = each.sheet.rows[each.header.index + 1 :]
            given = {fold(as_text(row[keys[0]])) for row in rows if keys[0] < len(row)} - {""}
            if 2 * len(given & set(map(fold, register.stations_of(dso)))) <= len(given):
                message = say("The mapping gives every row to {dso}. Is that right for this file too?", dso=dso)
                doubts.append(Fault(message, each.sheet.place()))
    return doubts


def _with_fields(proposal: SheetMapping, found: Fitted, custom: FieldColumns) -> SheetMapping:
    """Let a header that names a custom field, of the register or of the file itself, mean that field."""
    if proposal.table:
        table = custom.added_to(TABLE_NAMED[proposal.table], found.sheet)
        for index, heading in enumerate(found.header.headings):
            if isinstance(column := column_for(heading.label, table), FieldColumn):
                means = next(name for name, of in FIELD_OF.items() if is_custom(column.name, of))
                proposal.columns[index] = ColumnMapping(
                    heading.label, means, field_name=heading.label, field_type=type_of(column)
                )
    return proposal
