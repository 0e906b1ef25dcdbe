from decimal import Decimal
from typing import Any

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from core.ui import cells, form_keys
from core.ui.i18n import get_translator, shown

register = template.Library()


@register.filter
def words(value: Any) -> str:
    """A message, date, number or yes/no in the reader's language."""
    return shown(value, get_translator())


@register.filter
def amount(value: int | Decimal | None) -> str:
    """A number with its thousands marked."""
    return "" if value is None else get_translator().value(Decimal(value))


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """Stands in for Django's, so that every POST form also has its key against repeats, those of the admin too."""
    user = getattr(context.get("request"), "user", None)
    key = form_keys.new_key(user.pk or 0 if user else 0)
    return format_html(
        '{}<input type="hidden" name="{}" value="{}">', CsrfTokenNode().render(context), form_keys.FIELD, key
    )


@register.simple_tag
def link(name: str, *args: Any) -> str:
    """As `url`, but remembered: a page has a dozen of them."""
    return cells.url(name, *args)
