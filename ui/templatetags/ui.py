from decimal import Decimal
from typing import Any

from django import template

from ui.wording import shown, wording

register = template.Library()


@register.filter
def words(value: Any) -> str:
    """A message, date, number or yes/no in the reader's language."""
    return shown(value, wording())


@register.filter
def amount(value: int | Decimal | None) -> str:
    """A number with its thousands marked."""
    return "" if value is None else wording().value(Decimal(value))
