"""What a file as a whole says about its dates and numbers."""

from dataclasses import dataclass, field
from datetime import date

from common.messages import Message


@dataclass(slots=True)
class Style:
    """How to read a cell. `decimal_mark` settles a number such as `812.345`; if it is empty, such a number is refused.

    `typed` is for a form or a payload, where one value stands alone: a mark is never guessed to mean thousands. `unit`
    is that of the column, which a unit written after a number must agree with.
    """

    today: date
    month_first: bool = False
    decimal_mark: str = ""
    day_zero: date = date(1899, 12, 30)
    typed: bool = False
    unit: str = ""
    warnings: list[Message] = field(default_factory=list)
