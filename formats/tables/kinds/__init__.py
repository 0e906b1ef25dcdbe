"""The basic cell types. A file's cell, a form's field and a payload's value all go through `CellType.read`."""

from formats.tables.kinds.base import CellType, Date, Text
from formats.tables.kinds.choices import Choice, Option, YesNo
from formats.tables.kinds.escaping import FORMULA_START, FORMULA_WITHIN, GUARD_WITHIN, is_placeholder, unwrap
from formats.tables.kinds.figures import Number, Whole, Year, trimmed

__all__ = [
    "FORMULA_START",
    "FORMULA_WITHIN",
    "GUARD_WITHIN",
    "CellType",
    "Choice",
    "Date",
    "Number",
    "Option",
    "Text",
    "Whole",
    "Year",
    "YesNo",
    "is_placeholder",
    "trimmed",
    "unwrap",
]
