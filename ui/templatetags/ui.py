from decimal import Decimal
from typing import Any

from django import template

from ui import cells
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


@register.simple_tag
def link(name: str, *args: Any) -> str:
    """As `url`, but remembered: a page has a dozen of them."""
    return cells.url(name, *args)
